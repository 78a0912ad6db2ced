import { expect, onTestFinished, test } from "vitest";
import { startControlPlane } from "../../scripts/webhook/control-plane.mjs";
import { waitFor } from "../../scripts/webhook/processes.mjs";
import { denial, pod, startServer } from "../serve/support.js";
import { folder } from "../support/command.js";

/** The template has no annotation, so the server must find the custom kind by its name in the Rego. */
const COUNTING = `apiVersion: templates.gatekeeper.sh/v1
kind: ConstraintTemplate
metadata: { name: counting }
spec:
  crd: { spec: { names: { kind: Counting } } }
  targets:
    - target: admission.k8s.gatekeeper.sh
      rego: |
        package counting
        violation[{"msg": sprintf("%d", [count(found)])}] {
          found := [each | each := data.inventory.cluster["example.com/v1"].Mouse[_]; each.kind == "Mouse"]
        }
---
apiVersion: constraints.gatekeeper.sh/v1beta1
kind: Counting
metadata: { name: mice }
`;

const DEFINITION = {
  apiVersion: "apiextensions.k8s.io/v1",
  kind: "CustomResourceDefinition",
  metadata: { name: "mice.example.com" },
  spec: {
    group: "example.com",
    scope: "Cluster",
    names: { kind: "Mouse", plural: "mice" },
    versions: [{ name: "v1", served: true, storage: true, schema: { openAPIV3Schema: { type: "object" } } }],
  },
};

test("the inventory has every page of a custom kind, and follows it until its definition is deleted", async () => {
  const cwd = folder({ "policy/counting.yaml": COUNTING });
  const cluster = await startControlPlane(process.env.KUBE_APISERVER, cwd);
  onTestFinished(async () => void (await cluster.stop()));
  const create = async (items: object[]) =>
    (await cluster.kubectl(["create", "-f", "-"], JSON.stringify({ apiVersion: "v1", kind: "List", items }))).status ===
    0;
  const mouse = (i: number) => ({ apiVersion: "example.com/v1", kind: "Mouse", metadata: { name: `mouse-${i}` } });
  expect(await create([DEFINITION])).toBe(true);
  await waitFor("the new kind", () => create([mouse(0)]));
  expect(await create(Array.from({ length: 259 }, (_, i) => mouse(i + 1)))).toBe(true);

  const server = await startServer([], { cwd, env: cluster.env });
  expect(await server.review(pod("web"))).toEqual(denial("[Counting/mice] 260"));
  const counts = (n: number) =>
    waitFor(`${n} objects`, async () => (await server.review(pod("web"))).status.message === `[Counting/mice] ${n}`);
  expect(await create([mouse(260)])).toBe(true);
  await counts(261);
  await cluster.kubectl(["delete", "crd", "mice.example.com"]);
  await counts(0);
});
