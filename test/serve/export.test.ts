import { readFileSync } from "node:fs";
import { join } from "node:path";
import { loadAll } from "js-yaml";
import { expect, test } from "vitest";
import { makeCertificate } from "../../scripts/webhook/processes.mjs";
import { folder, policycheck, root } from "../support/command.js";
import { denial, NO_PRIVILEGE, pod, startServer } from "./support.js";

const FIXTURES = join(root, "test/serve/fixtures");
const IMAGE = "--image=registry.example.com/policycheck:1.0.0";

async function exported(args: string[], cwd: string) {
  const { status, stdout, stderr } = await policycheck(["export", "webhook", IMAGE, ...args], { cwd });
  expect(status, stderr).toBe(0);
  const byKind = Object.fromEntries(loadAll(stdout).map((object) => [(object as { kind: string }).kind, object]));
  // biome-ignore lint/suspicious/noExplicitAny: The manifests are of many shapes.
  return { text: stdout, byKind: byKind as Record<string, any> };
}

test("the manifests pass the Kubernetes pack without a warning, and so does the Dockerfile", async () => {
  const args = ["--cert-manager", "-p", "fixtures/gatekeeper/policies", "-p", "builtin:kubernetes"];
  const { text } = await exported(args, root);
  expect((await exported(args, root)).text).toBe(text);
  const cwd = folder({ "webhook.yaml": text, Dockerfile: readFileSync(join(root, "Dockerfile")) });
  for (const paths of [["."], ["webhook.yaml", "--combine"]]) {
    const run = await policycheck(["test", ...paths, "-p", "builtin", "--fail-on-warn", "--fail-on-unchecked"], {
      cwd,
    });
    expect(run.status, run.stdout + run.stderr).toBe(0);
  }
});

test("the role, the operations and the subresources follow from the policies", async () => {
  const { byKind } = await exported(["--cert-manager", "--install-namespace=guard", "--replicas=5"], FIXTURES);
  expect(byKind.ClusterRole.rules).toEqual(
    ["namespaces", "secrets"].map((name) => ({ apiGroups: [""], resources: [name], verbs: ["list", "watch"] })),
  );
  expect([byKind.Deployment.spec.replicas, byKind.Certificate.spec.dnsNames]).toEqual([5, ["policycheck.guard.svc"]]);
  expect(byKind.ValidatingWebhookConfiguration.webhooks[0]).toMatchObject({
    failurePolicy: "Fail",
    namespaceSelector: {
      matchExpressions: [{ operator: "NotIn", values: ["kube-system", "kube-node-lease", "guard"] }],
    },
    rules: [
      { operations: ["CREATE", "UPDATE", "DELETE"] },
      { resources: expect.arrayContaining(["*/scale", "pods/exec"]) },
    ],
  });
});

test("a dry run of plain rules cannot block the cluster, has no token, and gets no key from the CA's file", async () => {
  const cwd = folder({ "policy/a.rego": NO_PRIVILEGE });
  const { cert, key } = makeCertificate(cwd, "ca");
  const both = folder({ "both.pem": `${readFileSync(key)}${readFileSync(cert)}` });
  const { byKind } = await exported([`--ca-bundle=${both}/both.pem`, "--dry-run"], cwd);
  const { spec } = byKind.Deployment.spec.template;
  expect([spec.automountServiceAccountToken, spec.containers[0].args.at(-1)]).toEqual([false, "--dry-run"]);
  const [webhook] = byKind.ValidatingWebhookConfiguration.webhooks;
  expect(atob(webhook.clientConfig.caBundle)).toBe(readFileSync(cert, "utf8"));
  expect(webhook).toMatchObject({
    failurePolicy: "Ignore",
    rules: [{ operations: ["CREATE", "UPDATE"] }, { resources: ["pods/ephemeralcontainers", "pods/resize"] }],
  });
  expect(byKind.Certificate).toBeUndefined();
});

test("the ConfigMap holds files of one name, nested data, settings and waivers", async () => {
  const config = {
    version: 1,
    policies: [{ policy: ["policy", "builtin:dockerfile@0.1"], data: "data", allNamespaces: true }],
    rules: { "other.deny": "warn" },
    waivers: [{ rule: "no-privilege", resource: "Pod/shop/agent", reason: "Reads devices" }],
  };
  const cwd = folder({
    "policycheck.yaml": JSON.stringify(config),
    "policy/a/the rule.rego": NO_PRIVILEGE,
    "policy/a/rule_test.rego": "package main\n\ntest_nothing if true\n",
    "policy/b/the rule.rego":
      'package other\n\ndeny contains sprintf("%d", [data.team.limit]) if input.kind == "Pod"\n',
    "data/team/limits.json": '{"limit": 9007199254740993}',
  });
  const { data } = (await exported(["--cert-manager"], cwd)).byKind.ConfigMap;
  expect(Object.keys(data).sort()).toEqual(["2-the_rule.rego", "data.json", "policycheck.yaml", "the_rule.rego"]);
  const server = await startServer(["--workers=1"], { cwd: folder(data) });
  const warnings = ["[other.deny] 9007199254740993"];
  expect(await server.review(pod("agent", { privileged: true }))).toEqual({ allowed: true, warnings });
  expect(await server.review(pod("web", { privileged: true }))).toEqual({
    ...denial("[no-privilege] app is privileged"),
    warnings,
  });
});

test.each([
  [["--cert-manager"], "give --image"],
  [[IMAGE], "give either --cert-manager, or --ca-bundle"],
  [[IMAGE, "--ca-bundle=policy/a.rego"], "policy/a.rego: this is not a PEM certificate"],
  [[IMAGE, "--cert-manager", "--install-namespace=kube-system"], "a namespace that holds only the webhook"],
  [[IMAGE, "--cert-manager", "-p", "undeclared.yaml"], "template NoTwin reads the inventory; list its kinds"],
  [[IMAGE, "--cert-manager", "-d", "large.json"], "a ConfigMap holds 1 MiB"],
])("export webhook %j is refused", async (args, message) => {
  const cwd = folder({
    "policy/a.rego": NO_PRIVILEGE,
    "undeclared.yaml": readFileSync(join(FIXTURES, "policy/constraints.yaml"), "utf8").replace(
      "requires-sync",
      "other",
    ),
    "large.json": JSON.stringify({ text: "x".repeat(2 ** 20) }),
  });
  const run = await policycheck(["export", "webhook", ...args], { cwd });
  expect(run).toEqual({ status: 3, stdout: "", stderr: expect.stringContaining(message) });
});

test("conftest's settings apply to the server and to both exports", async () => {
  const cwd = folder({
    "conftest.toml": 'all-namespaces = true\nstrict = true\npolicy = "rules"\n',
    "rules/a.rego": NO_PRIVILEGE.replace("package main", "package other"),
    "rules/b.rego": 'package main\n\ndeny contains "no" if input.kind == "Job"\n',
  });
  const server = await startServer(["--workers=1"], { cwd });
  expect(await server.review(pod("web", { privileged: true }))).toEqual(denial("[no-privilege] app is privileged"));
  const { text, byKind } = await exported(["--cert-manager"], cwd);
  expect(text).toContain("allNamespaces: true");
  expect(byKind.Deployment.spec.template.spec.containers[0].args).toContain("--strict");
  expect((await policycheck(["export", "gatekeeper"], { cwd })).stdout).toContain("is privileged");
});
