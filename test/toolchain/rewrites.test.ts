import { evaluate } from "policycheck";
import { expect, test } from "vitest";

async function resultOf(rules: string, input?: unknown, options = {}) {
  const [solution] = await evaluate("data.p.result", {
    modules: { "p.rego": `package p\n${rules}` },
    input,
    ...options,
  });
  return solution?.expressions[0].value;
}

const range = (length: number) => Array.from({ length }, (_, i) => i);

// Each of these would take billions of steps, and so meet the timeout, if it were quadratic.
const size = 100_000;
const input = {
  left: range(size).map((i) => ({ key: `k${i}` })),
  right: range(size).map((i) => ({ keys: [`k${i}`], key: `k${i * 2}` })),
};

test.each([
  ["nested loops", "result := count({a.key | some a in input.left; some b in input.right; b.key == a.key})", size / 2],
  [
    "a function that searches",
    "has(key) if input.right[_].key == key\nresult := count([a | some a in input.left; not has(a.key)])",
    size / 2,
  ],
  [
    "a search that first calls a function that could have a conflict",
    "kind(b) := 1 if b.key\nkind(b) := 2 if b.none\nhas(key) if { some b in input.right; kind(b) == 1; b.key == key }\nresult := count([a | some a in input.left; has(a.key)])",
    size / 2,
  ],
  [
    "a comprehension that OPA indexes",
    "found contains key if { key := input.left[_].key; matches := {b.key | some b in input.right; b.keys[_] == key}; count(matches) == 1 }\nresult := count(found)",
    size,
  ],
  [
    "an indexed comprehension that looks its key up in a rule",
    "known := {b.keys[0] | some b in input.right}\nfound contains key if { key := input.left[_].key; matches := {b.key | some b in input.right; b.keys[_] == key; known[key]}; count(matches) == 1 }\nresult := count(found)",
    size,
  ],
  [
    "a function called again and again with one argument",
    'total(prefix) := count([b | some b in input.right; startswith(b.key, prefix)])\nresult := count([a | some a in input.left; total("k") > 0])',
    size,
  ],
  [
    "an undefined rule",
    'none if { some b in input.right; startswith(b.key, "x") }\nresult := count([a | some a in input.left; not none])',
    size,
  ],
  [
    "membership in a set",
    "keys := {b.key | some b in input.right}\nresult := count([a | some a in input.left; a.key in keys])",
    size / 2,
  ],
])("%s takes linear time", async (_, rules, expected) => {
  expect(await resultOf(rules, input)).toBe(expected);
});

test("an indexed loop keeps its members' keys and order, and sees each collection's own members", async () => {
  const rows = range(40).map((i) => ({ n: i % 3 }));
  const rules = `where(rows, n) := [key | some key, row in rows; row.n == n]
result := [where(rows, n) | some rows in input; some n in [1, 1.0, 2, 7]]`;
  const keys = (n: number) => range(40).filter((i) => i % 3 === n);
  const names = (n: number) => keys(n).map(String).sort();
  expect(await resultOf(rules, [rows, { ...rows }])).toEqual([
    keys(1),
    keys(1),
    keys(2),
    [],
    names(1),
    names(1),
    names(2),
    [],
  ]);
});

test("an indexed loop meets the conflicts that OPA meets before the comparison, and no others", async () => {
  const rows = range(20).map((id) => ({ id }));
  const rules = `kind(_) := 1
kind(row) := 2 if row.id == input.clashing
near(_, _) := 1
near(row, id) := 2 if row.id == id + 10
has(id) if { some row in input.rows; kind(row); row.id == id }
among(rows, id) if { some row in rows; kind(row); row.id == id }
is_near(id) if { some row in input.rows; near(row, id); row.id == id }`;
  const outcomeOf = (body: string, clashing?: number) =>
    resultOf(`${rules}\nresult if { ${body} }`, { rows, clashing }).catch(({ message }) => message);
  const conflict = expect.stringContaining("eval_conflict_error");
  expect(await outcomeOf("has(1); has(2); has(3)", 17)).toBe(true);
  expect(await outcomeOf("has(1); has(2); has(19)", 17)).toEqual(conflict);
  expect(await outcomeOf("r := input.rows; among(r, 1); among(r, 2); among(r, 9) with input.clashing as 5")).toEqual(
    conflict,
  );
  expect(await outcomeOf("not is_near(-20); not is_near(-21); not is_near(-1)")).toEqual(conflict);
});

test("what is remembered under `with` stays under it", async () => {
  const rules = `size := count(input.items)
matching(n) := [x | some x in input.items; x == n]
grouped := [count(found) | n := 1; found := [x | x := input.items[_]; x == n]]
all := [size, matching(1), grouped]
result := [a, b, c] if { a := all; b := all with input.items as [1, 1, 1]; c := all }`;
  const outside = [2, [1], [1]];
  expect(await resultOf(rules, { items: [1, 2] })).toEqual([outside, [3, [1, 1, 1], [3]], outside]);
});

test("a negation holds when a dynamic lookup or a walk finds nothing, on every turn of a loop", async () => {
  const rules = `flags.a.on := true
flags.b.on := false
result := [[k | some k in ["a", "b", "c", "a"]; not flags[k].on], [v | some v in [1, 2, 1]; not walk(input, [["x"], v])]]`;
  expect(await resultOf(rules, { x: 1 })).toEqual([["b", "c"], [2]]);
});

test("copying in only what a policy reads changes no result", async () => {
  const rules = `field(object, key) := object[key]
result := [
	count({row | some row in input.rows; row.id == 1}),
	[key | some key, _ in input.map],
	input.map.a.deep,
	field(input.map.b, "other"),
	object.get(input, "nested", {}).inner,
	[true | input.left == input.right],
	[is_array(input.list), is_object(input.list)],
	[x | x := input.kept with input.extra as 1],
]`;
  const document = {
    rows: [
      { id: 1, unread: "a" },
      { id: 1, unread: "b" },
    ],
    map: { b: { other: [2] }, a: { deep: { x: 1 } } },
    nested: { inner: [1, { y: 2 }] },
    left: { a: 1 },
    right: { a: 2 },
    list: [1],
    kept: { z: null },
  };
  expect(await resultOf(rules, document)).toEqual([
    2,
    ["a", "b"],
    { x: 1 },
    [2],
    [1, { y: 2 }],
    [],
    [true, false],
    [{ z: null }],
  ]);
});

test("a literal of many thousand members compiles", async () => {
  const names = range(20_000).map((i) => `"name-${i}"`);
  expect(await resultOf(`names := {${names}}\nresult := [count(names), input in names]`, "name-19999")).toEqual([
    20_000,
    true,
  ]);
});

test("calls that multiply without a loop meet the timeout", async () => {
  const rules = range(50).map((i) => `f${i}(x) if { f${i + 1}(x); f${i + 1}(x) }`);
  await expect(
    resultOf(`${rules.join("\n")}\nf50(_) := true\nresult if f0(input)`, 1, { timeout: 200 }),
  ).rejects.toThrow("time limit");
});

test.each([
  [
    "an outer variable in a comprehension's head is not frozen by its index",
    'pairs(a, k) := [[a, x.v] | some x in input.xs; x.k == k]\nresult := [pairs("a", 1), pairs("b", 2)]',
    [[["a", "one"]], [["b", "two"]]],
  ],
  [
    "a comprehension is not indexed on a variable of its sibling",
    "result := [a, b] if { a := [n | c = input.xs[_]; n := c.k]; b := [m | m := count([c | c = input.ys[_]])] }",
    [[1, 2], [3]],
  ],
  [
    "the variables of `every` end with it",
    "result if { every x in [2] { input.ys[i] == x }; every y in [9] { input.ys[i] == y } }",
    true,
  ],
  [
    "a function mocked with a variable leaves dynamic lookups alone, and sees each value",
    `lib.a := [y | k := 1; ys := [f(x) | x := input.ys[_]; x == k]; y := ys[0]]
lib.b := 2
f(x) := x
g := data.p.lib[input.key]
result := [r | some v in ["p", "q"]; r := g with f as v]`,
    [["p"], ["q"]],
  ],
  [
    "input and data can be replaced after a function is",
    `f(x) := x
seen := [f(0), count([]), input, data.list]
result := r if { n := 2; r := seen with f as 1 with count as n with input as 3 with data.list as 4 }`,
    [1, 2, 3, 4],
  ],
  [
    "numbers and strings of digits are alike as keys into data",
    'result := [[x | x := data.hosts[_][22]], data.list["1"], data.list[input.index], [x | x := data.list[input.key]]]',
    [["ssh"], "y", "x", []],
  ],
])("%s", async (_, rules, expected) => {
  const document = {
    xs: [
      { k: 1, v: "one" },
      { k: 2, v: "two" },
    ],
    ys: [1, 2, 9],
    key: "a",
    index: "0",
  };
  expect(await resultOf(rules, document, { data: { hosts: { a: { 22: "ssh" } }, list: ["x", "y"] } })).toEqual(
    expected,
  );
});
