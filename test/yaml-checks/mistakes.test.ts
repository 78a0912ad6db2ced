import { loadPolicy } from "policycheck";
import { expect, test } from "vitest";
import { folder } from "../support/command.js";

const REGO = 'package main\n\ndeny contains "no" if input.bad\n';
const CONDITION = "    condition:\n      - field: a\n        operator: equals\n        value: 1\n";
const GOOD = `checks:\n  - name: one\n${CONDITION}`;
const withExpect = (text: string) => `checks:\n  - name: one\n    expect:\n      ${text}\n`;

test.each([
  [GOOD.replace("checks", "check"), 1, "did you mean checks?"],
  [GOOD.replace("checks", "rules"), 1, 'unknown key "rules"'],
  [`- name: one\n${CONDITION.replace(/^ {2}/gm, "")}`, 1, "each check is an item of the list under checks"],
  [GOOD.replace("condition", "conditions"), 3, "did you mean condition?"],
  [GOOD.replace("condition", "when"), 3, 'unknown key "when"'],
  [GOOD.replace("field", "feild"), 4, "did you mean field?"],
  [GOOD.replace("equals", "not_equals"), 5, "did you mean notEquals?"],
  [GOOD.replace("equals", "like"), 5, "use one of equals, notEquals"],
  [GOOD.replace("- field", "  field"), 3, "start each item with a dash"],
  [GOOD.replace("- name", "  name"), 1, "start each item with a dash"],
  [GOOD.replace("one", "no"), 2, "name must be text: put it in quotes"],
  [GOOD.replace("name", "description"), 2, "needs the key name"],
  [GOOD.replace("        value: 1\n", ""), 4, "equals needs a value"],
  [GOOD.replace("equals", "in"), 6, "in takes a list"],
  [GOOD.replace("equals", "matches").replace("1", "(?=a)"), 6, "RE2"],
  [GOOD.replace("equals", "lessThan").replace("1", "2030-02-30"), 6, "takes a number"],
  [GOOD.replace("field: a", "field: a..b"), 4, "is not a field"],
  [GOOD.replace("field: a", `field: ${"a.".repeat(17)}a`), 4, "more than 17 parts"],
  [`${GOOD}        field: b\n`, 7, "repeats an earlier one"],
  [`${GOOD}    scope: {resourcetype: a}\n`, 7, "did you mean resourceType?"],
  [`${GOOD}    scope: {resourceType: []}\n`, 7, "resourceType is empty"],
  [`${GOOD}    expect: {a: 1}\n`, 7, "either condition or expect"],
  [`${GOOD}  - name: One!\n${CONDITION}`, 7, "checks.yaml:2 also has the id one"],
  [`${GOOD}  - name: two\n`, 7, "needs condition"],
  [`${GOOD}---\nchecks: []\n`, 8, "checks is empty"],
  [`${GOOD}report: pdf\n`, 7, "use one of html"],
  [`${GOOD}\tname: x\n`, 7, ""],
  [withExpect("a: 1").replace("expect", "expcet"), 3, "did you mean expect?"],
  [withExpect("mincount: 2"), 4, "did you mean minCount?"],
  [withExpect("minCount: 0"), 3, "could never fail"],
  [withExpect("{minCount: 2, maxCount: 1}"), 3, "contradict"],
  [withExpect("{exists: false, a: 1}"), 4, "nothing else to expect"],
  [withExpect("a: {notEqual: 1}"), 4, "did you mean the operator notEquals?"],
])("a mistake in a folder of policies is an error: %#", async (text, line, fix) => {
  const cwd = folder({ "policy/main.rego": REGO, "policy/checks.yaml": text });
  await expect(loadPolicy({ cwd })).rejects.toMatchObject({
    name: "PolicyError",
    file: "policy/checks.yaml",
    line,
    message: expect.stringContaining(fix),
  });
});

test("other YAML and JSON in a folder is passed over", async () => {
  const cwd = folder({
    "policy/main.rego": REGO,
    "policy/linter.yaml": "checks:\n  exclude: [a]\nscope: all\n",
    "policy/health.yaml": "checks:\n  - {name: ping, url: /, expect: 200}\n",
    "policy/data.json": '{"checks": ["a"], "operator": "b"}',
    "policy/broken.yaml": "field: [\n",
  });
  expect((await loadPolicy({ cwd })).rules.map(({ id }) => id)).toEqual(["main.deny"]);
  await expect(loadPolicy({ cwd, policy: ["policy/health.yaml"] })).rejects.toThrow('unknown key "url"');
});
