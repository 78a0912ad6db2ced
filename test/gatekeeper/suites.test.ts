import { expect, test } from "vitest";
import { folder, policycheck } from "../support/command.js";
import { admission, constraint, ECHO, expansion, object, ofKind, stream, template } from "./support.js";

const HEAD = "apiVersion: test.gatekeeper.sh/v1alpha1\nkind: Suite\ntests:\n";
const live = { match: { namespaceSelector: { matchLabels: { env: "live" } } } };
const FILES = {
  "template.yaml": stream(ECHO),
  "pods.yaml": stream(constraint("Echo", { ...ofKind("Pod"), enforcementAction: "dryrun" })),
  "live.yaml": stream(constraint("Echo", live)),
  "bad.yaml": stream(constraint("Echo", { match: { kinds: "Pod" } })),
  "expand.yaml": stream(expansion("pods", "apps/v1/Deployment", "spec.template", "/v1/Pod")),
  "pod.yaml": stream(object("Pod", "shop/web")),
  "two.yaml": stream(object("Pod", "a"), object("Pod", "b")),
  "shop.yaml": stream(object("Namespace", "shop", { labels: { env: "live" } })),
  "deployment.yaml": stream(object("apps/v1 Deployment", "web", {}, { spec: { template: {} } })),
  "review.yaml": stream(admission({ kind: { kind: "Asked" }, operation: "UPDATE", object: object("Pod", "a") })),
};

const verify = (tests: string, args = ["."], more: Record<string, string> = {}) =>
  policycheck(["verify", ...args], { cwd: folder({ ...FILES, "suite.yaml": HEAD + tests, ...more }) });

const PASSING = `
- name: pods
  template: template.yaml
  constraint: pods.yaml
  expansion: expand.yaml
  cases:
  - {name: plain, object: pod.yaml, assertions: [{}, {violations: yes}, {violations: "yes"}, {violations: 1}]}
  - {name: other, object: shop.yaml, assertions: [{violations: no}, {violations: "no"}, {violations: 0}]}
  - {name: message, object: pod.yaml, assertions: [{message: "(?i)^pOd$"}, {message: pod, violations: no}]}
  - {name: expanded, object: deployment.yaml, assertions: [{message: Implied by pods}]}
  - {name: review, object: review.yaml, assertions: [{message: Asked}]}
  - {name: later, skip: true, object: gone.yaml}
- name: selector
  template: template.yaml
  constraint: live.yaml
  cases:
  - {name: plain, object: pod.yaml, inventory: [shop.yaml], assertions: [{message: ^Pod$}]}
  - {name: fresh, object: pod.yaml, assertions: [{message: "^unable to match constraints:.*missing Namespace$"}]}
- {name: refused, template: template.yaml, constraint: bad.yaml, invalid: true}
`;

test.each([
  [["./..."], "9 tests, 8 passed"],
  [["suite.yaml", "--run", "plain"], "2 tests, 2 passed"],
  [["suite.yaml", "--run", "^selector$"], "2 tests, 2 passed"],
  [["suite.yaml", "--run", "^sel//^plain$"], "1 test, 1 passed"],
])("verify %j gives %s", async (args, summary) => {
  expect(await verify(PASSING, args)).toMatchObject({
    status: 0,
    stderr: "",
    stdout: expect.stringContaining(summary),
  });
});

test("a case that fails says where, and what was reported", async () => {
  const tests = `- name: t
  template: template.yaml
  constraint: pods.yaml
  cases:
  - name: many
    object: pod.yaml
    assertions:
    - violations: yes
    - violations: 2
  - {name: none, object: shop.yaml, assertions: [{message: x}]}
- {name: valid, template: template.yaml, constraint: pods.yaml, invalid: true}`;
  const { status, stdout } = await verify(tests, [".", "-o", "json"]);
  const failures = JSON.parse(stdout).flatMap((result: { failures: unknown[] }) => result.failures);
  expect(failures).toMatchObject([
    {
      msg: "t/many",
      loc: { file: "suite.yaml", line: 12 },
      explanation: ["expected 2 violations, and got 1", "violation: Pod"],
    },
    {
      msg: "t/none",
      explanation: ["expected a violation matching /x/, and got none", "Echo/it does not apply to shop.yaml"],
    },
    { msg: "valid", loc: { line: 14 } },
  ]);
  expect(status).toBe(1);
});

const oneCase = (fields: string) => `- {name: t, template: template.yaml, constraint: pods.yaml, cases: [{${fields}}]}`;
test.each([
  [oneCase("object: pod.yaml"), "has no assertions"],
  [oneCase("object: two.yaml, assertions: [{}]"), "exactly one object"],
  [oneCase("object: gone.yaml, assertions: [{}]"), "gone.yaml"],
  [oneCase("object: pod.yaml, assertions: [{violation: no}]"), "violation is not a known field"],
  [oneCase("object: pod.yaml, assertions: [{violations: some}]"), "must be yes, no or a count"],
  [oneCase('object: pod.yaml, assertions: [{message: "("}]'), "not a regular expression"],
  ["- {name: t, template: template.yaml, constraint: gone.yaml, invalid: true}", "gone.yaml"],
  ["- {name: t, constraint: pods.yaml}", "template is missing"],
])("%s cannot run", async (tests, reason) => {
  const { status, stderr } = await verify(tests);
  expect(stderr).toMatch(new RegExp(`suite.yaml:4: .*${reason}`));
  expect(status).toBe(3);
});

test("suites may use one name for different templates, and a broken one stops only its own", async () => {
  const beside = (name: string, rego: string) => ({
    [`${name}/template.yaml`]: stream(template("Echo", { rego })),
    [`${name}/suite.yaml`]: `${HEAD}- {name: t, template: template.yaml, constraint: ../pods.yaml, cases: [{object: ../pod.yaml, assertions: [{message: own}]}]}`,
  });
  const more = {
    ...beside("other", 'package echo\nviolation[{"msg": "own"}] { true }'),
    ...beside("broken", "package echo\nviolation[x] { y }"),
  };
  const { status, stdout, stderr } = await verify(PASSING, ["."], more);
  expect(stderr).toContain("broken/template.yaml");
  expect(stdout).toContain("9 passed");
  expect(status).toBe(3);
});

test("assertions see a Secret's data, and the report does not", async () => {
  const rego = 'package echo\nviolation[{"msg": sprintf("%v", [[input, data.inventory]])}] { print(input) }';
  const secret = (name: string) => stream(object("Secret", name, {}, { stringData: { key: `${name}-hunter2` } }));
  const { status, stdout, stderr } = await verify(
    `- name: t
  template: template.yaml
  constraint: all.yaml
  cases:
  - {name: sees, object: own.yaml, inventory: [other.yaml], assertions: [{message: own-hunter2.*other-hunter2}]}
  - {name: fails, object: own.yaml, inventory: [other.yaml], assertions: [{violations: no}]}`,
    ["."],
    {
      "template.yaml": stream(template("Echo", { rego })),
      "all.yaml": stream(constraint("Echo")),
      "own.yaml": secret("own"),
      "other.yaml": secret("other"),
    },
  );
  expect([status, stdout]).toEqual([1, expect.stringMatching(/violation: .*\(sensitive\).*1 passed/s)]);
  expect(stdout + stderr).not.toContain("hunter2");
});
