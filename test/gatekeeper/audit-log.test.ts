import { expect, test } from "vitest";
import { folder, policycheck } from "../support/command.js";

const TEMPLATE = `apiVersion: templates.gatekeeper.sh/v1
kind: ConstraintTemplate
metadata: {name: refuse}
spec:
  crd: {spec: {names: {kind: Refuse}}}
  targets:
    - target: admission.k8s.gatekeeper.sh
      rego: |
        package refuse
        violation[{"msg": "not here"}] { input.review.object }
`;
const constraint = (kind: string) => `---
apiVersion: constraints.gatekeeper.sh/v1beta1
kind: Refuse
metadata: {name: ${kind.toLowerCase()}}
spec: {match: {kinds: [{apiGroups: ["*"], kinds: [${kind}]}]}}
`;

test("a log line names the constraint and the object, and many idle constraints make one notice", async () => {
  const cwd = folder({
    "policy/all.yaml": TEMPLATE + ["Pod", "Job", "Role", "Secret", "Service"].map(constraint).join(""),
    "pod.yaml": "apiVersion: v1\nkind: Pod\nmetadata: {name: web, namespace: shop}\n",
  });
  const { stdout, stderr } = await policycheck(["test", "pod.yaml"], { cwd });
  expect(stdout).toContain("FAIL - pod.yaml - gatekeeper - [Refuse/pod] Pod/shop/web: not here\n");
  expect(stderr).toBe(
    "notice: 4 constraints matched no object: Refuse/job, Refuse/role, Refuse/secret, Refuse/service\n",
  );
});
