import fc from "fast-check";
import { dump } from "js-yaml";
import { loadPolicy, parse } from "policycheck";
import { expect, test } from "vitest";

// A policy reads common YAML as JSON text, and a program's own values by another route.
const key = fc.constantFrom("a", "b", "é", "", 'a"b', "k".repeat(40), "7");
const { mapping } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 4 },
    fc.constantFrom(null, true, false, 0, 255, 256, -7, 0.25, 1e-7, 1e21, 2 ** 53 - 1, "x".repeat(200), "a\nb\\"),
    fc.string({ unit: "grapheme", maxLength: 20 }),
    fc.array(tie("value"), { maxLength: 4 }),
    tie("mapping"),
  ),
  mapping: fc.dictionary(key, tie("value"), { minKeys: 1, maxKeys: 5, noNullPrototype: true }),
}));

test.each([
  ["all of it", "input"],
  ["only some members", '[x | x := input.a.b], [x | x := input["é"][_].a], [x | x := input.b[0]]'],
])("a policy that reads %s sees the same in YAML as in its parsed value", async (_, view) => {
  const policy = await loadPolicy({ modules: { "a.rego": `package main\ndeny contains sprintf("%v", [[${view}]])` } });
  const messageOf = (report) => report.results[0].findings[0].message;
  const numbers = [
    "1e20",
    "1e21",
    "-1e21",
    "1.5e300",
    "1e-7",
    "9007199254740991",
    "9007199254740993",
    "0644",
    "-0",
    "1.0",
  ];
  const texts = [
    ...fc.sample(mapping, { seed: 1, numRuns: 500 }).map((value) => dump(value, { noRefs: true })),
    ...numbers.map((number) => `unread: ${number}\na: {unread: ${number}, b: ${number}}\nb: [${number}, 1]\n`),
  ];
  for (const text of texts) {
    const wanted = messageOf(policy.checkValue(parse(text), { locate: false }));
    expect(messageOf(policy.checkText(text, { name: "a.yaml", locate: false })), text).toBe(wanted);
  }
});

test("a big integer leaves the other numbers of its document as they are", () => {
  expect(parse("a: 9007199254740993\nb: 1e20\nc: 0.5\n")).toEqual({ a: 9007199254740993n, b: 1e20, c: 0.5 });
});

test("what a program changes in a parsed document is what is checked", async () => {
  const policy = await loadPolicy({ modules: { "a.rego": 'package main\ndeny contains "on" if input.spec.on_host' } });
  const value = parse(`spec:\n  on_host: false\n  padding: ${"x".repeat(200)}\n`);
  value.spec.on_host = true;
  expect(policy.checkValue(value).results[0].findings).toHaveLength(1);
});
