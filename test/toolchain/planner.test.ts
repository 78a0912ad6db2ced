import { evaluate } from "policycheck";
import { expect, test } from "vitest";
import { answerTo } from "../engine/support/query.js";

const packages = {
  "a.rego": "package lib.a\ndeny contains 1",
  "b.rego": 'package lib.b\ndeny[k] := 1 if some k in ["x", "y"]',
};
const data = { lib: { c: { deny: [1, 2, 3] } }, ports: { "22": "ssh", web: { a: 1 } } };
const input = { n: 1, port: 22, table: { a: 1 }, list: [5, 6] };

function resultOf(rules: string) {
  return answerTo("data.p.result", { modules: { ...packages, "p.rego": `package p\n${rules}` }, data, input });
}

// Each expected value is what `opa eval` gives.
test.each([
  [
    "not over a dynamic reference into rules",
    `limits.prod.cpu := 2
result := [env | some env in ["prod", "dev"]; not limits[env]]`,
    ["dev"],
  ],
  [
    "a conflict after the solution that settles a rule, under `with` or two variable keys into packages",
    `clash := n if some n in [1, 2]
parts.a.first := 1
parts.a.second := clash
parts.b.third := clash
by_keys if parts[_][_] == 1
mocked if parts.a[_] with input as 1
result := [by_keys, mocked]`,
    [true, true],
  ],
  [
    "a search of many solutions in an evaluation that is repeated",
    `result := [count({n | some n in [1, 1.0]}), sum(all), count(all)]
all := [n | n := numbered[_] with input as 100]
numbered[n] := n if some n in numbers.range(1, input)`,
    [1, 5050, 100],
  ],
  [
    "a key that a rule passes on to a function as its output",
    `f(x) := "a" if x else := "b"
g(x) := f(x)
s contains g(true)
result := [1 | s["b"]]`,
    [1],
  ],
  [
    "not over a dynamic reference that ends in a package or in stored data",
    `result := [name | some name in ["a", "b", "c", "z"]; not data.lib[name]]`,
    ["z"],
  ],
  [
    "a dynamic reference beside a partial object",
    `limits.pod.max := 3
limits.labels[k] := v if some k, v in input.table
result := [limits[kind].max | some kind in ["pod", "labels"]]`,
    [3],
  ],
  [
    "a dynamic reference into sub-packages",
    `result := [count(data.lib[name].deny) | some name in ["a", "b", "c"]]`,
    [1, 2, 3],
  ],
  ["stored keys come before the keys of rules", `result := [name | data.lib[name]]`, ["c", "a", "b"]],
  [
    "a variable inside a mock's value",
    `status := http.send({"method": "get", "url": "u"}).code
result := [s | some code in [200, 500]; s := status with http.send as {"code": code}]`,
    [200, 500],
  ],
  [
    "a mock that calls a helper of what it replaces",
    `size(x) := count(x)
mock(x) := size(x) + 10
total := size([1])
result := t if { t := total with count as mock }`,
    11,
  ],
  [
    "a rule as a mock, which is evaluated at the call",
    `f(x) := x
none if input.missing
size := input.n
result := [[x | x := f(0) with f as size with input.n as 7], [1 | f(false) with f as none]]`,
    [[7], [1]],
  ],
  [
    "with on a package that has functions",
    `own.max := 1
own.over(x) if x > own.max
result := [n | some n in [2, 3]; own.over(n) with data.p.own as {"max": 2}]`,
    [3],
  ],
  [
    "with merges into the stored data around its target",
    `result := r if { r := [data.ports.web, data.ports] with data.ports.web as {"b": 2} }`,
    [{ b: 2 }, { "22": "ssh", web: { a: 1, b: 2 } }],
  ],
  [
    "what follows a with sees the original values on every turn",
    `result := [[k, input.n] | input.table[k] with input as {"table": {"y": 1, "x": 2}}]`,
    [
      ["x", 1],
      ["y", 1],
    ],
  ],
  [
    "a default under a number",
    `default banned[22] := true
result := [banned, banned[22]]`,
    [{ "22": true }, true],
  ],
  [
    "else beside a variable key",
    `limits.cpu := 1 if input.prod else := 4
limits[k] := 2 if some k in input.extra
result := [l | some i in [{"prod": true}, {"prod": false}, {}]; l := limits with input as i]`,
    [{ cpu: 1 }, {}, { cpu: 4 }],
  ],
  [
    "a default beside a variable key is passed over",
    `default limits.cpu := 1
limits[k] := 2 if some k in ["memory"]
result := limits`,
    { memory: 2 },
  ],
  [
    "siblings under a variable key",
    `limits.base := 1
limits.twice := limits.base * 2
limits[k] := 5 if some k in ["x"]
result := [limits.twice, limits]`,
    [2, { base: 1, twice: 2, x: 5 }],
  ],
  [
    "a sibling that no rule under a variable key can answer",
    "q.z := q.b.c\nq[k].d := 1 if some k, _ in input.table\nresult := q",
    { a: { d: 1 } },
  ],
  [
    "contains does not change the set that another rule gave",
    `s := {1}
q[k][k] := s if some k in ["a"]
q.a.a contains 2
result := [q, s]`,
    [{ a: { a: [1, 2] } }, [1]],
  ],
  [
    "a conflict under a key that is not asked for",
    `by[row.k] := row.v if some row in [{"k": "a", "v": 1}, {"k": "b", "v": 2}, {"k": "b", "v": 3}]
result := by.a`,
    1,
  ],
  [
    "a conflict in a body after one that has decided the rule",
    `f(_) := 1
f(_) := 2
ok if input.n
ok if f(0)
result := ok`,
    true,
  ],
  [
    "a literal unified with a comprehension",
    `result := [[1 | {} == {k: v | some k, v in input.none}], [1 | {"a": 1} = {k: v | some k, v in input.table}]]`,
    [[1], [1]],
  ],
  ["two literals that bind each other's variables", `result := [x, y] if [x, y] = [y, input.n]`, [1, 1]],
  [
    "an object whose keys coincide",
    `result := [o | a := "x"; b := "x"; some o in [{"x": 1, "y": 2}, {"x": 1}]; not o == {a: 1, b: 1}]`,
    [{ x: 1, y: 2 }, { x: 1 }],
  ],
  [
    "a literal set is gone through as it is written",
    `result := [x | some x in {input.n, 9, input.table.a}]`,
    [9, 1, 1],
  ],
  [
    "a literal set stays as it is written in other literals, in arguments and after `with`",
    `items(o) := [x | some x in o.k]
result := [
	[x | some s in [{input.n, input.table.a}, input.list]; some x in s],
	items({"k": {input.n, 9, input.table.a}}),
	[x | s := {input.n, input.table.a} with input.port as 2; some x in s],
]`,
    [
      [1, 1, 5, 6],
      [9, 1, 1],
      [1, 1],
    ],
  ],
  [
    "a variable that holds an object whose keys coincide",
    `first(o) := o[1]
result := first(o) if { o := {1: 1, input.n: 2}; not o == {1: 2} }`,
    1,
  ],
  [
    "a mock that could lead back to itself, but does not",
    "f(x) := x\nrule := f(1) if input.missing else := 7\nresult := x if { x := rule with f as rule }",
    7,
  ],
  ["walk with one argument", `result := count([1 | walk(input.table)])`, 2],
  [
    "an output that is given chooses among else branches",
    `f(_) := 1 if input.n else := 2
result := [[y | some y in [1, 2, 3]; f("a", y)], [y | some y in [3, 2, 1]; f("b", y)]]`,
    [[1], [2]],
  ],
  [
    "a result from inside a mock answers outside it",
    `size(x) := count(x)
mock(x) := size(x) + 10
sizes := [count([1]), size([1]), size([2])]
result := r if { r := sizes with count as mock }`,
    [11, 1, 11],
  ],
  [
    "a remembered call is not used for another spelling",
    `at(i) := input.list[i] if some _ in input.list
result := [[x | x := at(1e0)], [x | x := at(1)]]`,
    [[], [6]],
  ],
  [
    "a number finds a stored key, but not a replaced one",
    `result := [[x | x := data.ports[22]], [x | x := data.ports[22] with data.ports as {"22": "ssh"}]]`,
    [["ssh"], []],
  ],
  [
    "a number from the input finds a stored key only in a rule that stops at its first solution",
    `known if data.ports[input.port]
found contains "x" if data.ports[input.port]
result := [known, found]`,
    [true, []],
  ],
  [
    "a key that is given to a partial rule finds a stored key",
    `open contains port if data.ports[port]
result := [port | some port in [22, 23]; open[port]]`,
    [22],
  ],
  [
    "a pattern as the output chooses among else branches",
    "f(_) := [1] if input.n else := [1, 2]\nresult := x if f(0, [_, x])",
    2,
  ],
  [
    "a conflict in a body that the input rules out",
    'f(_) := 1\nf(_) := 2\nresult contains 1 if { f(0); input.kind == "Pod" }',
    [],
  ],
  [
    "a comprehension that tests an outer variable before it looks it up",
    'skip := {"b"}\nfound(k) := list if { list := [v | not skip[k]; v := input.table[k]] }\nresult := [found("a"), found("b")]',
    [[1], []],
  ],
  [
    "a conflict in a comprehension that is compared with another type",
    'result if not input.n = {"k": v | some v in input.list}',
    true,
  ],
  [
    "a key with an exponent that is given to a partial rule finds no item",
    "at[i] := item if some i, item in input.list\nresult := [item | some i in [1e0, 0]; item := at[i]]",
    [5],
  ],
])("%s", async (_, rules, expected) => {
  expect(await resultOf(rules)).toEqual(expected);
});

test.each([
  ["under the key that is asked for", 'by[k] := v if { some k in ["a"]; some v in [1, 2] }\nresult := by.a'],
  ["where a rule adds to a value that is not a set", 'q.a.b := 1\nq[k].b contains 2 if some k in ["a"]\nresult := q'],
  ["where a rule leads into another's value", 'q[k] := {"b": 1} if some k in ["a"]\nq.a.c := 2\nresult := q'],
  [
    "under another key of a comprehension that OPA indexes",
    "f(_) := 1\nf(6) := 2\ng(a, k) := x if { x := [a | n := input.list[_]; n = k; f(n)] }\nresult := g(0, 5)",
  ],
  [
    "where an object with equal keys meets a pattern",
    "result := x if { o := {input.n: 1, input.table.a: 2}; o = {1: x, 2: _} }",
  ],
])("a conflict %s is an error", async (_, rules) => {
  await expect(resultOf(rules)).rejects.toThrow(/p\.rego:\d: eval_conflict_error/);
});

test("a mock that leads back to itself is an error", async () => {
  const result = resultOf("f(x) := x\nrule := f(1)\nresult := x if { x := rule with f as rule }");
  await expect(result).rejects.toThrow(/p\.rego:3: .*leads back to the rule/);
});

test("an evaluation that is repeated by key prints once, and only for that key", async () => {
  const rules = 'package p\nby[k] := v if { some k, vs in {"a": [1], "b": [2, 3]}; print(k); some v in vs }';
  const printed: string[] = [];
  const [solution] = await evaluate("data.p.by.a", {
    modules: { "p.rego": rules },
    onPrint: (line) => printed.push(line),
  });
  expect([solution?.expressions[0]?.value, printed]).toEqual([1, ["p.rego:2: a"]]);
});

test.each([
  ["a[1] := 1\na[1.0] := 2\nresult := a", /p\.rego:\d: the keys 1.* are equal; write them in the same way/],
  ['result if { k := "n"; input.n with input[k] as 9 }', /p\.rego:2: .*replace the collection that holds this member/],
  ["f(x) := x\nresult if { true with data.p.g as f }", /p\.rego:3: data\.p\.g is not a function.*check its name/],
])("what cannot be compiled faithfully is refused with a rewrite: %s", async (rules, message) => {
  await expect(resultOf(rules)).rejects.toThrow(message);
});
