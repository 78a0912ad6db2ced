import type { Policy } from "policycheck";
import { beforeAll, expect, test } from "vitest";
import { findings, loadChecks, row, said } from "./support.js";

const MISSING = undefined;

/** An operator and its value as YAML, values that meet it, and values that do not. */
const CASES: [string, string, unknown[], unknown[]][] = [
  ["equals", "web", ["web", ["db", "web"]], ["Web", "", 1, null, MISSING, [], { web: 1 }]],
  ["equals", "null", [null, MISSING], [false, 0, "", "null", [], [null], {}]],
  ["equals", "false", [false, "false", "Off"], [true, null, MISSING, 0, ""]],
  ["equals", "yes", [true, "yes", "True"], [false, "no", 1, MISSING]],
  ["equals", '"true"', [true, "true"], [false, "yes"]],
  ["equals", "22", [22, "22", "22.0"], ["22-23", "0x16", 220]],
  ["equals", "9007199254740993", [9007199254740993n], [9007199254740992n]],
  ["equals", "[a, b]", [["a", "b"]], [["b", "a"], "a"]],
  ["notEquals", "true", [false, null, MISSING, [true, false]], [true, [true]]],
  ["notEquals", "null", [false, "", []], [null, MISSING]],
  ["in", "[a, 1, null]", ["a", 1, "1", null, MISSING], ["b", "A", 2]],
  ["notIn", "[a, b]", ["c", MISSING, ["a", "c"]], ["a", ["a", "b"]]],
  ["exists", "true", [false, 0, "", []], [null, MISSING]],
  ["exists", "false", [null, MISSING], [false, ""]],
  ["matches", "'^(st|1)\\d'", ["st1x", 12], ["xst1", "ST1", null, MISSING, { st1: 1 }]],
  ["notMatches", "^st", ["kv", MISSING], ["st1"]],
  ["contains", "ab", ["cabd", ["x", "ab"], { ab: 1 }], ["a", ["cabd"], MISSING]],
  ["notContains", "ab", ["a", [], MISSING], ["ab", ["ab"]]],
  ["greaterThan", "2", [3, 2.5, "10"], [2, "2", -3, MISSING]],
  ["greaterThanOrEqual", "1Gi", ["1024Mi", "2G"], ["1G", 5]],
  ["lessThan", '"1.30"', ["1.9", "1.29.15", "v1.29.0-eks"], ["1.30", "1.30.0", "1.100", "2"]],
  ["lessThanOrEqual", "2030-01-31", ["2030-01-31", "2030-01-31T01:00:00+02:00"], ["2030-01-31T00:00:01Z"]],
  ["minCount", "2", [[1, 2], { a: 1, b: 2 }], [[1], MISSING]],
  ["maxCount", "0", [[], MISSING], [[1]]],
];

const AWKWARD = '"} `x` \\ $"{input}" %d \n\ufeff\u0000\u2028 # é😀';

let policy: Policy;
beforeAll(async () => {
  const checks = CASES.flatMap(([operator, value], i) => {
    const test = `[{field: properties.x, operator: ${operator}, value: ${value}}]`;
    return [`- {name: if${i}, condition: ${test}}`, `- {name: must${i}, expect: ${test}}`];
  });
  const text = JSON.stringify(AWKWARD).replace("\ufeff", "\\ufeff").replace("\u2028", "\\u2028");
  const awkward = `- {id: awkward, name: ${text}, scope: {name: ${text}}, expect: {x: {notEquals: ${text}}}}`;
  policy = await loadChecks(["checks:", ...checks, awkward].join("\n"));
});

test.each(CASES.map((each, i) => [...each, i] as const))("%s %s", (_, __, meeting, others, i) => {
  for (const x of [...meeting, ...others]) {
    const report = policy.checkValue(row("Microsoft.A/b", "one", { properties: { x } }));
    const levels = (id: string) => findings(report, id).map(({ level }) => level);
    expect(levels(`if${i}`), `condition on ${String(x)}`).toEqual(meeting.includes(x) ? ["failure"] : []);
    // On a list, a condition asks about any item, and an expectation about every item.
    if (Array.isArray(x) && x.length > 1) continue;
    expect(levels(`must${i}`), `expect on ${String(x)}`).toEqual(meeting.includes(x) ? [] : ["failure"]);
  }
});

test("a value that cannot be compared is no pass", () => {
  const i = CASES.findIndex(([operator]) => operator === "greaterThan");
  const report = policy.checkValue(row("Microsoft.A/b", "one", { properties: { x: "many" } }));
  expect(said(report, `if${i}`)).toEqual([
    'warning: rg-a/one: properties.x is "many", which could not be compared with 2',
  ]);
  expect(said(report, `must${i}`)).toEqual([
    'failure: rg-a/one: expected properties.x to be more than 2, found "many"',
  ]);
});

test("text in a check stays text", () => {
  const check = (x: string) => findings(policy.checkValue(row("Microsoft.A/b", AWKWARD, { x })), "awkward");
  expect(check(AWKWARD).map(({ rule }) => rule.title)).toEqual([AWKWARD]);
  expect(check("other")).toEqual([]);
});
