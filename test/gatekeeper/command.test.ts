import { join } from "node:path";
import { expect, test } from "vitest";
import { folder, policycheck, root } from "../support/command.js";
import { constraint, object, ofKind, stream, template } from "./support.js";

const cwd = join(root, "fixtures/gatekeeper");

test("a List on standard input is checked with the flags' namespace, inventory and expansion", async () => {
  const containers = [{ name: "app", securityContext: { privileged: true } }];
  const items = [
    object("batch/v1 Job", "once", {}, { spec: { template: { spec: { containers } } } }),
    object("networking.k8s.io/v1 Ingress", "new", {}, { spec: { rules: [{ host: "shop.example.com" }] } }),
  ];
  const flags = ["--default-namespace", "next", "--inventory", "manifests", "--expand-workloads", "-o", "prometheus"];
  const stdin = JSON.stringify({ apiVersion: "v1", kind: "List", items });
  const { status, stdout } = await policycheck(["test", "-", "-p", "policies", ...flags], { cwd, stdin });
  expect(stdout).toContain('policycheck_namespace_violations{namespace="next",action="deny"} 2');
  expect(status).toBe(1);
});

test("input with no Kubernetes object in it is no pass", async () => {
  const run = await policycheck(["test", "-", "-p", "policies"], { cwd, stdin: "replicas: 3" });
  expect(run).toMatchObject({ status: 3, stderr: expect.stringContaining("nothing was checked") });
});

test("a Secret in the inventory stays out of the output", async () => {
  const rego =
    'package leak\nviolation[{"msg": data.inventory.namespace.shop.v1.Secret.db.stringData.password}] { true }';
  const files = {
    "policy/leak.yaml": stream(template("Leak", { rego }), constraint("Leak", ofKind("Pod"))),
    "live.yaml": stream(object("Secret", "shop/db", {}, { stringData: { password: "correct-horse-battery" } })),
  };
  const stdin = stream(object("Pod", "shop/web"));
  const { status, stdout } = await policycheck(["test", "-", "--inventory", "live.yaml"], {
    cwd: folder(files),
    stdin,
  });
  expect(stdout).not.toContain("correct-horse-battery");
  expect(status).toBe(1);
});

test.each([
  ["alone", {}],
  ["beside Rego", { "main.rego": 'package main\nwarn contains "plain" if input.kind == "Deployment"' }],
])("a bundle carries constraints %s", async (_, files: Record<string, string>) => {
  const scratch = folder(files);
  const policies = ["-p", "policies", ...Object.keys(files).flatMap((name) => ["-p", join(scratch, name)])];
  const bundle = join(scratch, "bundle.tar.gz");
  expect(await policycheck(["build", ...policies, "-o", bundle], { cwd })).toMatchObject({ status: 0 });
  const direct = await policycheck(["test", "manifests", ...policies], { cwd });
  expect(direct.stdout).toContain("2 failures");
  expect(await policycheck(["test", "manifests", "-p", bundle], { cwd })).toEqual(direct);
});
