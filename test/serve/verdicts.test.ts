import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { reviewOf } from "../../scripts/webhook/client.mjs";
import { waitFor } from "../../scripts/webhook/processes.mjs";
import { folder, policycheck, root } from "../support/command.js";
import { denial, launch, NO_PRIVILEGE, pod, type Server, startServer } from "./support.js";

const cwd = `${root}/test/serve/fixtures`;
const ALLOWED = { allowed: true };
const PRIVILEGED = "[no-privilege] app is privileged";
const deletion = (object: object) => ({ operation: "DELETE", object: null, oldObject: object });

describe("with every kind of policy", () => {
  let server: Server;
  beforeAll(async () => {
    server = await launch(["--no-cluster", "--inventory", "inventory.yaml"], { cwd });
  });
  afterAll(() => server.stop());
  const logged = (resource: string) =>
    waitFor("the log", () => server.decisions().findLast((decision) => decision.resource === resource));

  test("a failure denies with the rule's id and message, and a good object is admitted", async () => {
    expect(await server.review(pod("web"))).toEqual(ALLOWED);
    expect(await server.review(pod("web", { privileged: true }))).toEqual(denial(PRIVILEGED));
    expect(await server.review(pod("web", { privileged: true }), { dryRun: true })).toEqual(denial(PRIVILEGED));
  });

  test("a warning is one line, and comes with a denial too", async () => {
    const labels = { note: "two\nlines" };
    const warnings = ["[main.warn] note: two\\nlines"];
    expect(await server.review(pod("web", { labels }))).toEqual({ allowed: true, warnings });
    expect(await server.review(pod("web", { labels, privileged: true }))).toEqual({ ...denial(PRIVILEGED), warnings });
  });

  test("a rule that is set to dryrun is only logged and counted", async () => {
    expect(await server.review(pod("trial", { labels: { staged: "yes" } }))).toEqual(ALLOWED);
    expect(await logged("Pod/shop/trial")).toEqual({
      time: expect.stringMatching(/^\d{4}-.*Z$/),
      uid: expect.stringMatching(/^review-/),
      revision: expect.stringMatching(/^[\da-f]{12}$/),
      ...{ operation: "CREATE", resource: "Pod/shop/trial", user: "developer" },
      ...{ allowed: true, outcome: "allowed", checked: true, errors: [] },
      findings: [{ rule: "staged", action: "dryrun", message: "staged" }],
    });
    expect(await server.metric('policycheck_admission_violations_total{rule="staged",action="dryrun"}')).toBe(1);
    expect(await server.metric('policycheck_admission_violations_total{rule="staged",action="deny"}')).toBe(0);
  });

  test("a waiver covers its resource until it expires, and one for a path covers nothing", async () => {
    expect(await server.review(pod("agent-1", { privileged: true }))).toEqual(ALLOWED);
    expect((await logged("Pod/shop/agent-1")).findings).toEqual([
      { rule: "no-privilege", action: "waived", message: "app is privileged", reason: "Reads devices" },
    ]);
    expect(await server.review(pod("agent-1", { privileged: true, namespace: "lab" }))).toEqual(denial(PRIVILEGED));
    expect(await server.review(pod("old", { privileged: true }))).toEqual(denial(PRIVILEGED));
    expect(server.output.stderr).toMatch(/policycheck\.yaml:\d+: this waiver has expired/);
    expect(server.output.stderr).toMatch(/policycheck\.yaml:\d+: this waiver names a path/);
  });

  test("an object with only generateName goes by that", async () => {
    const generated = pod("", { name: undefined, generateName: "job-", privileged: true });
    expect(await server.review(generated)).toEqual(denial(PRIVILEGED));
    expect((await logged("Pod/shop/job-")).allowed).toBe(false);
  });

  test("a rule sees the request, with the old object and exact numbers", async () => {
    const update = (before: string, after: string) =>
      server.post(
        JSON.stringify(
          reviewOf(pod("web", { generation: "AFTER" }), {
            operation: "UPDATE",
            oldObject: pod("web", { generation: "BEFORE" }),
          }),
        )
          .replace('"BEFORE"', before)
          .replace('"AFTER"', after),
      );
    expect((await update("9007199254740993", "9007199254740992")).text).toContain(
      "developer went back from 9007199254740993",
    );
    expect((await update("1", "2")).text).toContain('"allowed":true');
  });

  test("an object's own faults do not stop its deletion, and a rule about deletion does", async () => {
    const bad = pod("web", { privileged: true, labels: { note: "x", banned: "yes" } });
    expect(await server.review(bad, deletion(bad))).toEqual(ALLOWED);
    const kept = pod("web", { privileged: true, labels: { keep: "yes" } });
    expect(await server.review(kept, deletion(kept))).toEqual(denial("[keep] web may not be deleted"));
    expect(await server.review(bad, { ...deletion(bad), userInfo: { username: "guest" } })).toEqual(
      denial("[guests] guests change nothing"),
    );
  });

  test("they do not stop its status or the removal of its finalizers either, but a new fault does", async () => {
    const ending = { deletionTimestamp: "2030-01-01T00:00:00Z", privileged: true };
    const update = (oldObject: object, subResource?: string) => ({ operation: "UPDATE", oldObject, subResource });
    const bad = pod("web", { privileged: true });
    expect(await server.review(bad, update(bad))).toEqual(denial(PRIVILEGED));
    expect(await server.review(bad, update(bad, "status"))).toEqual(ALLOWED);
    expect(await server.review(bad, update(pod("web"), "status"))).toEqual(denial(PRIVILEGED));
    const held = pod("web", { ...ending, finalizers: ["example.com/hold"] });
    expect(await server.review(pod("web", ending), update(held))).toEqual(ALLOWED);
    const changed = { ...pod("web", ending), spec: { ...held.spec, hostPID: true } };
    expect(await server.review(changed, update(held))).toEqual(denial(PRIVILEGED));
  });

  test("a subresource's object is the input", async () => {
    const scale = { apiVersion: "autoscaling/v1", kind: "Scale", metadata: { name: "web", namespace: "shop" } };
    const scaling = { operation: "UPDATE", subResource: "scale" };
    expect(await server.review({ ...scale, spec: { replicas: 99 } }, scaling)).toEqual(denial("[replicas] too many"));
    expect(await server.review({ ...scale, spec: { replicas: 2 } }, scaling)).toEqual(ALLOWED);
    const exec = { operation: "CONNECT", subResource: "exec", name: "db", namespace: "shop" };
    expect(await server.review({ apiVersion: "v1", kind: "PodExecOptions", command: ["sh"] }, exec)).toEqual(
      denial("[exec] no shell in db"),
    );
    expect(await logged("PodExecOptions/shop/db")).toMatchObject({ operation: "CONNECT", subresource: "exec" });
  });

  test("a rule with kinds in its METADATA is for those alone", async () => {
    const job = { kind: "Job", metadata: { name: "nightly", namespace: "shop" } };
    expect(await server.review({ ...job, apiVersion: "batch/v1" })).toEqual(denial("[main.deny] it needs an owner"));
    expect(await server.review({ ...job, apiVersion: "example.com/v1" })).toEqual(ALLOWED);
  });

  test("YAML checks run", async () => {
    const service = { apiVersion: "v1", kind: "Service", metadata: { name: "web", namespace: "shop" } };
    expect(await server.review({ ...service, spec: { type: "ClusterIP" } })).toEqual(ALLOWED);
    expect((await server.review({ ...service, spec: { type: "NodePort" } })).status.message).toMatch(
      /^\[no-node-ports\] .*NodePort/,
    );
  });

  test("constraints see the review, with the webhook's enforcement point and their template's operations", async () => {
    const banned = pod("web", { labels: { banned: "yes" } });
    expect(await server.review(banned, { laterField: true })).toEqual({
      ...denial("[Banned/denying] CREATE by developer"),
      warnings: ["[Banned/scoped] CREATE by developer"],
    });
    expect(await server.review(banned, { operation: "UPDATE", oldObject: pod("web") })).toEqual(ALLOWED);
  });

  test("constraints see the inventory, and a Namespace that is not in it denies", async () => {
    const claim = (namespace: string) => ({ apiVersion: "v1", kind: "ConfigMap", metadata: { name: "db", namespace } });
    expect(await server.review(claim("shop"))).toEqual(denial("[NoTwin/in-prod] db has a twin: (sensitive)"));
    expect(await server.review(claim("lab"))).toEqual(ALLOWED);
    const cause = "NoTwin/in-prod cannot check ConfigMap/new/db: Namespace new is not known";
    expect(await server.review(claim("new"))).toEqual(denial(`policycheck could not check this: ${cause}`, 500));
  });

  test("secrets of the new and the old object are masked in the answer and the log", async () => {
    const secret = (password: string) => ({
      ...{ apiVersion: "v1", kind: "Secret", metadata: { name: "db", namespace: "shop" } },
      data: { password: btoa(password) },
    });
    const verdict = await server.review(secret("new-password"), {
      operation: "UPDATE",
      oldObject: secret("old-password"),
    });
    expect(verdict).toEqual(denial("[quoting] from (sensitive) to (sensitive)"));
    expect((await logged("Secret/shop/db")).prints).toEqual([expect.stringMatching(/\(sensitive\)$/)]);
    expect(server.output.stdout + server.output.stderr).not.toMatch(/-password|bmV3LXBh|b2xkLXBh/);
  });

  test("an evaluation that errs denies and says why, and the next one is sound", async () => {
    const { allowed, status } = await server.review(pod("conflict"));
    expect([allowed, status.code]).toEqual([false, 500]);
    expect(status.message).toMatch(/could not check this: policy\/rules\.rego:\d+: eval_conflict_error/);
    expect((await logged("Pod/shop/conflict")).outcome).toBe("error");
    expect(await server.review(pod("web"))).toEqual(ALLOWED);
  });

  test.each([
    [{ object: null }, "has no request.object"],
    [{ operation: "DELETE" }, "has no request.oldObject"],
    [{ operation: "PATCH" }, "request.operation must be one of"],
    [{ object: { spec: {} } }, "needs an apiVersion and a kind"],
  ])("a request with %j is denied", async (fields, reason) => {
    expect(await server.review(pod("web"), fields)).toEqual(denial(expect.stringContaining(reason), 500));
  });

  test("an object that is nested without end is not admitted", async () => {
    const body = JSON.stringify(reviewOf(pod("web", { labels: "DEEP" })));
    const { status, text } = await server.post(body.replace('"DEEP"', "[".repeat(50_000) + "]".repeat(50_000)));
    expect([status, text]).toEqual([400, expect.stringContaining("nested")]);
  });

  test.each(["", "{", "[]", "null", '{"kind":"Pod"}', '{"apiVersion":"admission.k8s.io/v1","kind":"AdmissionReview"}'])(
    "the body %j gets a 400",
    async (body) => expect((await server.post(body)).status).toBe(400),
  );

  test("the largest review that Kubernetes sends is checked, and a larger body is refused", async () => {
    const large = pod("web", { privileged: true, annotations: { text: "x".repeat(3 * 2 ** 20) } });
    expect(await server.review(large, { operation: "UPDATE", oldObject: large })).toEqual(denial(PRIVILEGED));
    const tooLarge = Buffer.alloc(16 * 2 ** 20 + 1, " ");
    const headers = { connection: "keep-alive" };
    expect(await server.post(tooLarge, { headers })).toEqual({ status: 413, text: "the body is over 16 MiB\n" });
    expect((await server.post(tooLarge, { headers: { ...headers, "transfer-encoding": "chunked" } })).status).toBe(413);
    expect(await server.metric('policycheck_admission_refusals_total{reason="too_large"}')).toBe(2);
  });

  test("a review that was saved with a byte-order mark is read", async () => {
    const { text } = await server.post(`\ufeff${JSON.stringify(reviewOf(pod("web", { privileged: true })))}`);
    expect(JSON.parse(text).response).toMatchObject(denial(PRIVILEGED));
  });

  test("other paths and methods are refused", async () => {
    const statuses = ["/validate", "/", "/constructor", "/healthz?verbose"].map(
      async (path) => (await server.get(path)).status,
    );
    expect(await Promise.all(statuses)).toEqual([405, 404, 404, 200]);
  });
});

test("--dry-run admits everything, even what it could not check, and logs what would have happened", async () => {
  const server = await startServer(["--dry-run", "-p", "policy/rules.rego", "--no-config", "--workers=1"], { cwd });
  expect(await server.review(pod("web", { privileged: true, labels: { note: "x" } }))).toEqual(ALLOWED);
  expect(await server.review(pod("conflict"))).toEqual(ALLOWED);
  await server.stop();
  expect(server.decisions()).toMatchObject([
    { findings: ["deny", "warn"].map((otherwise) => ({ action: "dryrun", otherwise })) },
    { allowed: true, outcome: "error" },
  ]);
});

test("the Kubernetes pack gives what it gives in CI, and a rule for another input is named", async () => {
  const bad = pod("web", { privileged: true });
  const here = folder({
    "pod.json": JSON.stringify(bad),
    "wrapper.rego": 'package wrapper\n\ndeny contains "no" if input.request.object.kind == "Pod"\n',
  });
  const policies = ["-p", "builtin", "-p", "wrapper.rego"];
  const server = await startServer([...policies, "--workers=1"], { cwd: here });
  const results = JSON.parse(
    (await policycheck(["test", "pod.json", ...policies, "-o", "json"], { cwd: here })).stdout,
  );
  const failures: { msg: string }[] = results.flatMap((result: { failures?: object[] }) => result.failures ?? []);
  const lines: string[] = (await server.review(bad)).status.message.split("\n");
  expect(lines).toContainEqual(expect.stringContaining("[kubernetes.privileged] "));
  expect(lines.map((line) => line.replace(/^\[.*?\] /, "")).sort()).toEqual(failures.map(({ msg }) => msg).sort());
  expect(server.output.stderr).toContain("kubernetes.ingress-host-conflict compares objects");
  expect(server.output.stderr).toMatch(/package wrapper reads only input\.request.*data\.policycheck\.request/);
});

test("in CI, the request is absent without a notice, and a rule that is set to dryrun fails nothing", async () => {
  const stdin = JSON.stringify(pod("web", { labels: { staged: "yes", owner: "shop" } }));
  const run = await policycheck(["test", "-", "-p", "policy/rules.rego", "-o", "json"], { cwd, stdin });
  expect(JSON.parse(run.stdout)[0].dryruns).toMatchObject([{ msg: "staged" }]);
  expect([run.status, run.stderr.includes("data.policycheck")]).toEqual([0, false]);
});

test.each([
  [["--listen", "8443"], "Give HOST:PORT"],
  [["--listen", "0.0.0.0:0"], "an address off loopback needs --tls-cert and --tls-key"],
  [["--listen", ":0"], "an address off loopback needs"],
  [["--tls-cert", "a.rego"], "give both --tls-cert and --tls-key"],
  [["--tls-cert", "a.rego", "--tls-key", "a.rego"], "a.rego: this is not a PEM certificate"],
  [["--client-ca", "a.rego"], "--client-ca needs --tls-cert"],
  [["--timeout", "0"], "--timeout must be over 0"],
  [["-p", "broken.rego"], "broken.rego:3"],
  [["-p", "missing"], "missing: no such file"],
  [["-p", "builtin:terraform"], "none of the rules can check a Kubernetes object"],
])("serve %j does not start", async (args, message) => {
  const here = folder({ "a.rego": NO_PRIVILEGE, "broken.rego": "package main\n\ndeny contains }\n" });
  const { status, stderr } = await policycheck(["serve", "--listen", "127.0.0.1:0", ...args], { cwd: here });
  expect([status, stderr]).toEqual([3, expect.stringContaining(message)]);
});

test("--no-cluster without an inventory refuses constraints that look up objects", async () => {
  const { status, stderr } = await policycheck(["serve", "--listen", "127.0.0.1:0", "--no-cluster"], { cwd });
  expect([status, stderr]).toEqual([3, expect.stringContaining("--no-cluster needs --inventory")]);
});

test("a rule on the user stops a deletion, and the object's own faults are logged as spared", async () => {
  const rules = `package main

admin if data.policycheck.request.userInfo.username == "admin"

deny contains "only admin" if {
	input.metadata.labels.protected == "true"
	not admin
}

deny contains "no team" if not input.metadata.labels.team
`;
  const here = folder({ "policy/a.rego": rules });
  const server = await startServer(["--workers=1"], { cwd: here });
  const kept = pod("web", { labels: { protected: "true" } });
  expect(await server.review(kept, deletion(kept))).toEqual(denial("[main.deny] only admin"));
  expect(await server.review(kept, { ...deletion(kept), userInfo: { username: "admin" } })).toEqual(ALLOWED);
  expect(await server.metric('policycheck_admission_violations_total{rule="main.deny",action="spared"}')).toBe(2);
  await server.stop();
  expect(server.decisions()[1].findings).toEqual([{ rule: "main.deny", action: "spared", message: "no team" }]);
  const { stdout } = await policycheck(["export", "gatekeeper"], { cwd: here });
  const templates = stdout.split("\n---\n").filter((text) => text.includes("excused"));
  const stances = templates.map((text) => [text.includes("only admin"), text.includes("excused := set()")]);
  expect(stances.sort()).toEqual([
    [false, false],
    [true, true],
  ]);
});
