import { describe, expect, test } from "vitest";
import { folder } from "../support/command.js";
import { apiServer } from "./api-server.js";
import { audit, failures, lacksKubectl, listed } from "./audit.js";
import { constraint, ECHO, object, ofKind, stream } from "./support.js";

const privileged = { spec: { containers: [{ name: "app", securityContext: { privileged: true } }] } };
const ingress = (path: string) =>
  object("networking.k8s.io/v1 Ingress", path, {}, { spec: { rules: [{ host: "a.example" }] } });
const OBJECTS = [
  object("Namespace", "shop", { labels: { env: "live" } }),
  object("Namespace", "kube-system"),
  object("Pod", "kube-system/agent", {}, privileged),
  object("Pod", "shop/web-1", {}, privileged),
  object("apps/v1 Deployment", "shop/web", {}, { spec: { template: privileged } }),
  ingress("shop/web"),
  ingress("blog/posts"),
];

describe.skipIf(lacksKubectl)("--cluster, which needs kubectl on the PATH", () => {
  test("reads only the kinds that the constraints need, every page of them", async () => {
    const server = await apiServer(OBJECTS);
    const { status, stdout } = await audit({ server }, ["-o", "json"]);
    expect(failures(stdout)).toEqual([
      "cluster/ingresses.networking.k8s.io: host a.example is also served by blog/posts",
      "cluster/ingresses.networking.k8s.io: host a.example is also served by shop/web",
      "cluster/pods: container app is privileged",
    ]);
    expect(status).toBe(1);
    expect(listed(server)).toEqual(["ingresses", "pods"]);
    expect(server.requests.filter((request) => !request.startsWith("GET "))).toEqual([]);
  });

  test("gives gauges by constraint and by namespace, for the context that is named", async () => {
    const [current, other] = [await apiServer([]), await apiServer(OBJECTS)];
    const args = ["--context", "my $HOME; cluster", "--expand-workloads", "-o", "prometheus"];
    const { stdout } = await audit({ current, "my $HOME; cluster": other }, args);
    expect(stdout).toMatch(/^policycheck_violations\{rule="NoPrivileged\/pods".*action="deny"\} 2$/m);
    expect(stdout).toContain('policycheck_namespace_violations{namespace="shop",action="deny"} 3');
    expect([listed(current), listed(other)]).toEqual([[], ["deployments", "ingresses", "pods", "replicasets"]]);
  });

  test("lists Namespaces for a namespaceSelector", async () => {
    const server = await apiServer(OBJECTS);
    const match = { kinds: [{ kinds: ["Pod"] }], namespaceSelector: { matchLabels: { env: "live" } } };
    const { stdout } = await audit({ server }, ["-o", "json"], {
      policies: stream(ECHO, constraint("Echo", { match })),
    });
    expect(failures(stdout)).toEqual(["cluster/pods: Pod"]);
    expect(listed(server)).toEqual(["namespaces", "pods"]);
  });

  test("a kind that may not be listed is an error, and the others are checked", async () => {
    const server = await apiServer(OBJECTS, { "/api/v1/pods": 403 });
    const { status, stdout, stderr } = await audit({ server }, []);
    expect(stderr).toMatch(/error: cluster\/pods: kubectl could not list these: .*not for you/);
    expect(stdout).toContain("2 failures");
    expect(status).toBe(3);
  });

  test.each([
    ["/apis/metrics.k8s.io/v1beta1", 1, /^(?!.*error)/s],
    ["/apis/networking.k8s.io/v1", 3, /API group networking.k8s.io does not answer/],
    ["/api", 3, /could not list the cluster's kinds/],
  ])("when %s is down the run exits %i", async (path, code, said) => {
    const { status, stderr } = await audit({ server: await apiServer(OBJECTS, { [path]: 503 }) }, []);
    expect(stderr).toMatch(said);
    expect(status).toBe(code);
  });

  test("a group that lists no kinds at all is not taken for one that is down", async () => {
    const server = await apiServer(OBJECTS);
    const { status, stderr } = await audit({ server }, [], { policies: stream(ECHO, constraint("Echo")) });
    expect([status, stderr]).toEqual([1, expect.not.stringContaining("error")]);
    expect(server.requests).toContain("GET /apis/authorization.k8s.io/v1");
  });

  test("runs the constraints that are scoped to the audit, and not those scoped to gator", async () => {
    const scopedTo = (name: string) => {
      const scopedEnforcementActions = [{ action: "deny", enforcementPoints: [{ name: `${name}.gatekeeper.sh` }] }];
      return constraint(
        "Echo",
        { ...ofKind("Deployment"), enforcementAction: "scoped", scopedEnforcementActions },
        name,
      );
    };
    const policies = stream(ECHO, scopedTo("audit"), scopedTo("gator"));
    const { stdout, stderr } = await audit({ server: await apiServer(OBJECTS) }, [], { policies });
    expect(stdout.match(/\[Echo\/\w+\]/g)).toEqual(["[Echo/audit]"]);
    expect(stderr).toContain("Echo/gator does not run");
  });

  test("an empty cluster and an unknown context are no pass", async () => {
    const server = await apiServer([]);
    expect(await audit({ server }, [])).toMatchObject({
      status: 3,
      stderr: expect.stringContaining("nothing was checked"),
    });
    expect(await audit({ server }, ["--context", "gone"])).toMatchObject({
      status: 3,
      stderr: expect.stringContaining("gone"),
    });
  });
});

test.each([
  [[], "needs kubectl"],
  [["k8s/"], "either --cluster or paths"],
  [["--context", ""], "--context is empty"],
  [["-p", "builtin:dockerfile", "-n", "policycheck.*"], "and none is to run"],
])("--cluster %j without kubectl says: %s", async (args, reason) => {
  const run = await audit({ server: await apiServer([]) }, args, { env: { PATH: folder() } });
  expect(run).toMatchObject({ status: 3, stderr: expect.stringContaining(reason) });
});
