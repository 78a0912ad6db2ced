import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { startControlPlane } from "../../scripts/webhook/control-plane.mjs";
import { makeCertificate, waitFor } from "../../scripts/webhook/processes.mjs";
import { launch, pod, projectVolume, type Server } from "../serve/support.js";
import { policycheck, root } from "../support/command.js";

const POLICIES = ["test/cluster/policy", "fixtures/gatekeeper/policies/unique-host.yaml"].flatMap((path) => [
  "-p",
  path,
]);
const WEBHOOK = "validatingwebhookconfiguration/policycheck";

const scratch = mkdtempSync(join(tmpdir(), "policycheck-cluster-"));
let cluster: Awaited<ReturnType<typeof startControlPlane>>;
let server: Server;

/** Runs kubectl, which must succeed. */
async function kubectl(words: string | string[], stdin?: string): Promise<string> {
  const { status, stdout, stderr } = await cluster.kubectl(Array.isArray(words) ? words : words.split(" "), stdin);
  expect(status, stderr).toBe(0);
  return stdout;
}

const asList = (objects: object[]) => JSON.stringify({ apiVersion: "v1", kind: "List", items: objects });
const apply = (...objects: object[]) => cluster.kubectl(["apply", "-f", "-"], asList(objects));
const namespace = (name: string, labels = {}) => ({ apiVersion: "v1", kind: "Namespace", metadata: { name, labels } });
const deniedFor = (reason: string) => ({ status: 1, stderr: expect.stringContaining(`denied the request: ${reason}`) });
const ADMITTED = { status: 0, stderr: "" };

function deployment(name: string, { privileged = false, replicas = 2, inside = "shop", labels = {} } = {}) {
  const template = { metadata: { labels: { app: name } }, spec: pod(name, { privileged }).spec };
  const spec = { replicas, selector: { matchLabels: { app: name } }, template };
  return { apiVersion: "apps/v1", kind: "Deployment", metadata: { name, namespace: inside, labels }, spec };
}

function ingress(name: string, host: string) {
  const metadata = { name, namespace: "shop" };
  return { apiVersion: "networking.k8s.io/v1", kind: "Ingress", metadata, spec: { rules: [{ host }] } };
}

/** Installs the exported manifests, and then does the kubelet's part: it runs the Deployment's container here. */
beforeAll(async () => {
  const ca = makeCertificate(scratch, "ca");
  const [own, client] = [makeCertificate(scratch, "webhook", ca), makeCertificate(scratch, "api-server", ca)];
  const user = { name: "*", user: { "client-certificate": client.cert, "client-key": client.key } };
  const write = (name: string, content: object): string => {
    writeFileSync(join(scratch, name), JSON.stringify(content));
    return join(scratch, name);
  };
  const apiVersion = "apiserver.config.k8s.io/v1";
  const kubeConfigFile = write("clients.json", { apiVersion: "v1", kind: "Config", users: [user] });
  const configuration = { apiVersion, kind: "WebhookAdmissionConfiguration", kubeConfigFile };
  const plugins = [{ name: "ValidatingAdmissionWebhook", configuration }];
  const admission = write("admission.json", { apiVersion, kind: "AdmissionConfiguration", plugins });
  cluster = await startControlPlane(process.env.KUBE_APISERVER, scratch, [
    `--admission-control-config-file=${admission}`,
  ]);
  const earlier = ["legacy", "doomed"].map((name) => deployment(name, { privileged: true }));
  expect(await apply(namespace("shop"), ...earlier, ingress("first", "old.example.com"))).toMatchObject(ADMITTED);

  const flags = ["--image=registry.example.com/policycheck:1.0.0", `--ca-bundle=${ca.cert}`, "--timeout=20s"];
  const exported = (await policycheck(["export", "webhook", ...POLICIES, ...flags])).stdout;
  // The API server would warn of a Pod template that breaks the namespace's Pod Security level.
  expect(await cluster.kubectl(["apply", "--warnings-as-errors", "-f", "-"], exported)).toMatchObject(ADMITTED);

  const stored = async (kind: string) => JSON.parse(await kubectl(`get ${kind} policycheck -n policycheck -o json`));
  projectVolume(join(scratch, "policies"), (await stored("configmap")).data);
  projectVolume(join(scratch, "tls"), { "tls.crt": readFileSync(own.cert), "tls.key": readFileSync(own.key) });
  const args: string[] = (await stored("deployment")).spec.template.spec.containers[0].args;
  const local = args.slice(1).filter((arg) => !/^--(listen|shutdown-delay)=/.test(arg));
  const extra = [`--client-ca=${ca.cert}`, "--client-name=api-server", "--max-staleness=1s"];
  server = await launch([...local.map((arg) => arg.replace("/etc/policycheck", scratch)), ...extra], {
    cwd: scratch,
    env: cluster.kubeconfigFor("webhook", (await kubectl("create token policycheck -n policycheck")).trim()),
    client: { ca: readFileSync(ca.cert) },
  });
  const patch = [
    { op: "remove", path: "/webhooks/0/clientConfig/service" },
    { op: "add", path: "/webhooks/0/clientConfig/url", value: `${server.url}/validate` },
  ];
  await kubectl(["patch", WEBHOOK, "--type=json", "-p", JSON.stringify(patch)]);
  await waitFor("the webhook to be called", async () => {
    await cluster.kubectl("create configmap probe -n shop --dry-run=server".split(" "));
    return server.decisions().length > 0;
  });
});

afterAll(async () => {
  await server?.stop();
  await cluster?.stop();
  rmSync(scratch, { recursive: true, force: true });
});

test("a bad Deployment is denied, a good one is admitted, and a warning is shown", async () => {
  const privileged = deniedFor("[no-privilege] container app is privileged");
  expect(await apply(deployment("bad", { privileged: true }))).toMatchObject(privileged);
  expect(await apply(deployment("good"))).toMatchObject(ADMITTED);
  expect(await apply(deployment("good", { privileged: true }))).toMatchObject(privileged);
  expect(await apply(deployment("lonely", { replicas: 1 }))).toMatchObject({
    status: 0,
    stderr: "Warning: [main.warn] lonely has one replica\n",
  });
  expect(await kubectl("get deployments -n shop -o name")).not.toContain("bad");
});

test("a second Ingress with the same host is denied until the first is gone", async () => {
  const taken = (host: string, name: string) =>
    deniedFor(`[UniqueHost/ingresses] host ${host} is also served by ${name}`);
  expect(await apply(ingress("second", "old.example.com"))).toMatchObject(taken("old.example.com", "shop/first"));
  expect(await apply(ingress("a", "new.example.com"))).toMatchObject(ADMITTED);
  expect(await apply(ingress("b", "new.example.com"))).toMatchObject(taken("new.example.com", "shop/a"));
  await kubectl("delete ingress a -n shop");
  expect(await apply(ingress("b", "new.example.com"))).toMatchObject(ADMITTED);
});

test("a constraint sees the labels of a Namespace that was created a moment ago", async () => {
  const map = (inside: string) => ({ apiVersion: "v1", kind: "ConfigMap", metadata: { name: "x", namespace: inside } });
  expect(await apply(namespace("open"), map("open"))).toMatchObject(ADMITTED);
  expect(await apply(namespace("cold", { frozen: "yes" }), map("cold"))).toMatchObject(
    deniedFor("[Frozen/maps] cold is frozen"),
  );
  await kubectl("label namespace cold frozen-");
  expect(await apply(map("cold"))).toMatchObject(ADMITTED);
});

test("generateName, scaling, exec and ephemeral containers are checked", async () => {
  const create = (object: object) => cluster.kubectl(["create", "-f", "-"], JSON.stringify(object));
  const run = (words: string) => cluster.kubectl(words.split(" "));
  const generated = pod("", { name: undefined, generateName: "job-", privileged: true });
  expect(await create(generated)).toMatchObject(deniedFor("[no-privilege]"));
  expect(await run("scale deployment good -n shop --replicas=50")).toMatchObject(
    deniedFor("[replicas] 50 is too many"),
  );
  expect(await create(pod("db"))).toMatchObject(ADMITTED);
  expect(await run("exec db -n shop -- sh")).toMatchObject(deniedFor("[exec] admin may not exec"));
  expect(await run("debug db -n shop --image=app:1 --container=probe --profile=sysadmin")).toMatchObject(
    deniedFor("[no-privilege] container probe is privileged"),
  );
});

test("an object that breaks a rule can be deleted, even past a finalizer, and a protected one cannot", async () => {
  expect(await apply(deployment("kept", { labels: { keep: "yes" } }))).toMatchObject(ADMITTED);
  expect(await cluster.kubectl("delete deployment kept -n shop".split(" "))).toMatchObject(deniedFor("[keep]"));
  // This way of deleting adds a finalizer, which the garbage collector would remove with an update.
  await kubectl("delete deployment doomed -n shop --cascade=foreground --wait=false");
  await kubectl('patch deployment doomed -n shop --type=merge -p {"metadata":{"finalizers":null}}');
  expect(await kubectl("get deployments -n shop -o name")).not.toContain("doomed");
});

test("--cluster finds what was there before the webhook, with Rego and with the pack", async () => {
  const audit = async (...args: string[]) => {
    const { status, stdout, stderr } = await policycheck(["test", "--cluster", ...args, "-o", "json"], {
      env: cluster.env,
    });
    expect(status, stderr).toBe(1);
    return JSON.parse(stdout).flatMap(({ failures = [] }) => failures) as { msg: string }[];
  };
  const own = await audit("-p", join(root, "test/cluster/policy"), "--kinds", "deployments,pods");
  expect(own.map(({ msg }) => msg)).toEqual(["container app is privileged"]);
  expect(JSON.stringify(own)).toContain("Deployment/shop/legacy");
  const pack = JSON.stringify(await audit("-p", "builtin:kubernetes"));
  expect(pack).toContain("Deployment/shop/legacy");
  expect(pack).not.toContain("Deployment/policycheck/policycheck");
});

test("without updates from the cluster, only what needs them is denied, and it recovers", async () => {
  await kubectl("delete clusterrolebinding policycheck");
  await cluster.stopApiServer();
  await cluster.startApiServer();
  await waitFor("staleness", async () => (await server.metric("policycheck_inventory_stale")) === 1);
  expect((await apply(ingress("c", "c.example.com"))).stderr).toMatch(/the copy of the cluster is out of date/);
  expect(await apply(deployment("unaffected"))).toMatchObject(ADMITTED);

  await kubectl(
    "create clusterrolebinding policycheck --clusterrole=policycheck --serviceaccount=policycheck:policycheck",
  );
  await waitFor("recovery", async () => (await server.metric("policycheck_inventory_stale")) === 0);
  expect(await apply(ingress("c", "c.example.com"))).toMatchObject(ADMITTED);
  expect(await apply(ingress("d", "c.example.com"))).toMatchObject(deniedFor("[UniqueHost/ingresses]"));
});

test("with the webhook down, writes are refused, except those that the cluster needs to recover", async () => {
  await server.stop();
  expect((await apply(deployment("late"))).stderr).toContain("failed calling webhook");
  const lease = {
    apiVersion: "coordination.k8s.io/v1",
    kind: "Lease",
    metadata: { name: "leader", namespace: "shop" },
  };
  const inOwn = { apiVersion: "v1", kind: "ConfigMap", metadata: { name: "x", namespace: "policycheck" } };
  expect(await apply(deployment("dns", { inside: "kube-system" }), inOwn, lease)).toMatchObject(ADMITTED);
  const node = JSON.stringify({ apiVersion: "v1", kind: "Node", metadata: { name: "one" } });
  expect((await cluster.kubectl(["create", "-f", "-"], node)).status).toBe(1);
  await kubectl("create --as=system:node:one --as-group=system:nodes --as-group=system:masters -f -", node);
  await kubectl(`delete ${WEBHOOK}`);
});
