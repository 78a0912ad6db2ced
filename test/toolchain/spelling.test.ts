import { expect, test } from "vitest";
import { answerTo } from "../engine/support/query.js";

/** The result is printed by the policy, which keeps the spelling of its numbers. */
function printed(rules: string) {
  const ones = 'ones := {"e": 10e-1, "d": 1.00, "c": 1e0, "b": 1, "a": 1.0}';
  const modules = { "p.rego": `package p\n${ones}\n${rules}` };
  return answerTo('sprintf("%v", [[data.p.result]])', { modules, data: { ports: { "22": true } } });
}

// Each expected text is what `opa eval` gives.
test.each([
  [
    `member contains [n] if some n in ones
entry[n] := n if some n in ones
single := n if some n in ones
result := [{n | some n in ones}, member, entry, single, {"k": n | some n in ones}]`,
    '[{1.0}, {[1.0]}, {1.0: 1.0}, 1.0, {"k": 10e-1}]',
  ],
  ["result := {n | walk(ones, [_, n]); is_number(n)}", "{1.0}"],
  ["s := {1.0}\nresult := [s[1], [key | s[key] == 1e0]]", "[1, [1e0]]"],
  [
    'result := [[n, n == 7, n + 1, $"{n}"] | some text in ["007", "+7", "7.", "0_7"]; n := to_number(text)]',
    '[[007, true, 8, "007"], [+7, true, 8, "+7"], [7., true, 8, "7."], [0_7, true, 8, "0_7"]]',
  ],
  ['result := [text | some text in ["022", "22"]; data.ports[to_number(text)]]', '["22"]'],
  ['result := [json.marshal([to_number(text)]) | some text in [".5", "0.5"]]', '["[0.5]"]'],
])("a number keeps the spelling that it has in OPA: %s", async (rules, expected) => {
  expect(await printed(rules)).toBe(`[${expected}]`);
});

test("a spelling that JSON lacks leaves the engine as a plain number", async () => {
  expect(await answerTo('[to_number(text) | some text in ["0644", "+.5", "1_000"]]')).toEqual([644, 0.5, 1000]);
});

test.each([
  ['to_number("0x1p4")', "write it in decimal notation"],
  ["walk({2.0}, [[2], value])", "compare the path after the walk"],
])("%s, whose spelling cannot be kept, is an error", async (query, message) => {
  await expect(answerTo(query)).rejects.toThrow(message);
});
