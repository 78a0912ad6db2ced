import { expect, test } from "vitest";
import { answerTo } from "../engine/support/query.js";

const data = { ports: { "22": true }, allowed: { prod: { "22": true } } };
const input = { env: "prod", host: "a.b.com", path: "a\\.b", port: 22, tags: ["a", "b"], numbers: [1, 2] };

function resultOf(rules: string) {
  return answerTo("data.p.result", { modules: { "p.rego": `package p\n${rules}` }, data, input });
}

// Each expected value is what `opa eval` gives.
test("beside a variable key, a rule runs the first of its branches that the index admits", async () => {
  const rules = `result.prefix := 1 if startswith(input.env, "pr") else := 2
result.suffix := 1 if endswith(input.env, "x") else := 2 if endswith(input.tags, "a") else := 3
result.among := 1 if input.env in {"dev", "qa"} else := 2 if glob.match("*.*.com", [], input.host) else := 3
result.member := 1 if "z" in input.tags else := 2 if input.numbers == [1, 2] else := 3
result.unindexed := 1 if count(input.tags) > 5 else := 2
result[key] := 0 if key := input.env`;
  expect(await resultOf(rules)).toEqual({ prefix: 1, among: 2, member: 2, prod: 0 });
});

test("a conflict is no error in a body that the index rules out", async () => {
  const tests = [
    'startswith(input.env, "dev")',
    'input.env in {"dev", "qa"}',
    'glob.match("*.org", [], input.host)',
    '"z" in input.tags',
    "input.numbers == [1]",
    'some env in ["dev", "qa"]; input.env == env',
    "data.ports[input.env]",
  ];
  const rules = tests.map((test, i) => `result contains ${i} if { clash; ${test} }`);
  expect(await resultOf(`clash := n if some n in input.numbers\n${rules.join("\n")}`)).toEqual([]);
});

test("a rule stops at its first solution when the index leaves only branches with one value", async () => {
  const rules = `f(_) := false
f(n) if n == 2
result := "a" if { some n in input.numbers; not f(n) }
result := "b" if input.missing`;
  expect(await resultOf(rules)).toBe("a");
});

test.each([
  ['name := lower("A"); name in input.tags; name == "a"', false],
  ['name := lower("A"); name == "a"; name in input.tags', true],
  ['glob.match("*.b", [], input.path)', false],
  ['glob.match("*.b.com", [], input.host)', true],
  ['env := "prod"; data.allowed[env][input.port]', false],
  ["port := input.port; port == 22; data.ports[port]", true],
])("the index can rule out a body that would hold: %s", async (body, isFound) => {
  expect(await resultOf(`result contains 1 if { ${body} }`)).toEqual(isFound ? [1] : []);
});

test.each([
  ["startswith", 'startswith(input.env, "x")', 'startswith(input.env, "p")'],
  ["endswith", 'endswith(input.env, "x")', 'endswith(input.env, "d")'],
  [
    "strings.any_prefix_match",
    'strings.any_prefix_match(input.tags, ["x"])',
    'strings.any_prefix_match(input.tags, ["a"])',
  ],
  [
    "strings.any_suffix_match",
    'strings.any_suffix_match(input.tags, "x")',
    'strings.any_suffix_match(input.tags, "b")',
  ],
  ["glob.match", 'glob.match("*.org", [], input.host)', 'glob.match("*.*.com", [], input.host)'],
  [
    "startswith",
    '{ startswith(input.env, "x") or input.port == 1 }',
    '{ startswith(input.env, "p") or input.port == 1 }',
  ],
  ["endswith", '{ endswith(input.env, "x") and input.port }', '{ endswith(input.env, "d") and input.port }'],
])("the index asks the real %s, whatever its mock says: %s", async (builtin, fails, holds) => {
  const rules = `import future.keywords.and
import future.keywords.or
ruled_out if ${fails}
let_in if ${holds}
result := [yes, no] if {
  yes := [[1 | ruled_out], [1 | let_in], [1 | not ruled_out]] with ${builtin} as true
  no := [1 | let_in] with ${builtin} as false
}`;
  expect(await resultOf(rules)).toEqual([[[], [1], [1]], []]);
});
