import fc from "fast-check";
import { expect, test } from "vitest";
import { answerTo } from "./support/query.js";

const key = fc.constantFrom(0, 1, 1.5, "a", "b", true, false, null, [1], { z: 1 });
const row = fc.record({ key }, { requiredKeys: [], noNullPrototype: true });
const table = fc.array(row, { minLength: 16, maxLength: 24 });

const modules = {
  "joins.rego": `package joins
    matching(wanted) := [j | some j, b in input.right; b.key == wanted]
    result := {
      "nested": [[i, j] | some i, a in input.left; some j, b in input.right; a.key == b.key],
      "grouped": [js | some a in input.left; k := a.key; js := [j | some j, b in input.right; k = b.key]],
      "called": [matching(a.key) | some a in input.left],
      "swapped": [js | some a in input.left; js := matching(a.key) with input.right as input.left],
    }`,
};

test("an indexed join gives what nested loops give, in the same order", async () => {
  for (const [left, right] of fc.sample(fc.tuple(table, table), { seed: 1, numRuns: 30 })) {
    const matching = (a: object, rows: object[]) =>
      rows.flatMap((b, j) => ("key" in a && JSON.stringify(a) === JSON.stringify(b) ? [j] : []));
    const keyed = left.filter((a) => "key" in a);
    expect(await answerTo("data.joins.result", { modules, input: { left, right } })).toEqual({
      nested: left.flatMap((a, i) => matching(a, right).map((j) => [i, j])),
      grouped: keyed.map((a) => matching(a, right)),
      called: keyed.map((a) => matching(a, right)),
      swapped: keyed.map((a) => matching(a, left)),
    });
  }
});
