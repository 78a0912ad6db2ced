import { describe, expect, test } from "vitest";
import { answerTo } from "./support/query.js";

const policy = (text: string) => ({ "policy.rego": `package p\n${text}` });

describe("expressions that OPA's Wasm target or its SDK gets wrong", () => {
  const input = { used: 0, total: 0, big: 4254729613, half: 0.5, halfPair: "\ud800", names: ["not-prod", "prod"] };
  const expressions: [string, unknown][] = [
    ['units.parse_bytes("2Ki")', 2048],
    ['sprintf("%v", [["a", 1]])', '["a", 1]'],
    ['sprintf("%q", ["a"])', '"a"'],
    ['sprintf("%s", [7])', "%!s(int64=7)"],
    ['sprintf("%v %v", ["a"])', "a %!v(MISSING)"],
    ['sprintf("%v %v", [{"b", "a"}, set()])', '{"a", "b"} set()'],
    ['sprintf("%v", [{1: "x", [2]: {3}}])', '{1: "x", [2]: {3}}'],
    ['$"{ {"z": 1, "a": {"y", "b"}} } {input.absent} {1.50}"', '{"a": {"b", "y"}, "z": 1} <undefined> 1.50'],
    ['yaml.marshal({"b": 1, "a": 2})', "a: 2\nb: 1\n"],
    ['concat("-", {"q", "b", "k"})', "b-k-q"],
    ['[k | some k, _ in {"z": 1, "a": 2, "m": 3}]', ["a", "m", "z"]],
    ['json.marshal({"z": 1, "a": "<"})', '{"a":"\\u003c","z":1}'],
    ["3.3 - 3 == 0.3", false],
    ["json.marshal(1 / 3)", "0.33333333333333333334"],
    ["9223372036854775809 > 5", true],
    ["input.big > input.half", true],
    ["json.marshal(18446744073709551616 * 2 + 1)", "36893488147419103233"],
    ["[x | x := input.used / input.total]", []],
    ['[x | some text in ["+5", "-", "1E", "abc", "1_0"]; x := to_number(text)]', [5, 10]],
    ['sprintf("%d", [to_number("007")])', "7"],
    ["1e-1 in {0.1, 2, 3, 4}", true],
    ['["a", "b"][json.unmarshal("1.0")]', "b"],
    ['[regex.match("^prod$", name) | some name in input.names]', [false, true]],
    ['regex.match("^(a+)+$", concat("", array.concat(["a" | numbers.range(1, 5000)[_]], ["!"])))', false],
    ['count("né🙂")', 3],
    ["input.halfPair", "\ufffd"],
    ['lower(base64.decode("Qf9C"))', "a\ufffdb"],
    ['[base64.decode(""), object.union_n([])]', ["", {}]],
    ['count({rand.intn("k", 1000000000), rand.intn("k", -1000000000)})', 1],
    ['count({uuid.rfc4122("a"), uuid.rfc4122("a"), uuid.rfc4122("b")})', 2],
    [
      'graphql.parse_query("{a}").Operations',
      [{ Description: "", Name: "", Operation: "query", SelectionSet: [{ Alias: "a", Name: "a" }] }],
    ],
    ['array.slice([], 1, json.unmarshal("null"))', []],
    ['sprintf("%q %v", ["\u{1fae9}", ["\u2ffc\u{1f600}"]])', '"\\U0001fae9" ["\\u2ffc\u{1f600}"]'],
    ['$"{["\u{1fae9}"]}"', '["\\U0001fae9"]'],
    ['trace("note")', true],
    ["opa.runtime().env", { STAGE: "prod" }],
  ];
  const rules = expressions.map(([expression], i) => `answers[${i}] := ${expression}`);

  test.each(expressions.map(([expression, want], i) => ({ expression, want, i })))(
    "$expression",
    async ({ want, i }) => {
      const options = { modules: policy(rules.join("\n")), input: { ...input, i }, env: { STAGE: "prod" } };
      expect(await answerTo("data.p.answers[input.i]", options)).toEqual(want);
    },
  );
});

test.each([false, 0, "", null])("%j is an input", async (input) => {
  expect(await answerTo("[input]", { input })).toEqual([input]);
});

test("a built-in error is undefined, or an error with a place when errors are shown", async () => {
  const options = { modules: policy("n := to_number(input)"), input: "abc" };
  expect(await answerTo("data.p.n", options)).toBeUndefined();
  await expect(answerTo("data.p.n", { ...options, showBuiltinErrors: true })).rejects.toThrow(
    /policy.rego:2.*to_number/,
  );
});

test("a conflict names the file and line", async () => {
  const modules = { "règles.rego": "package p\nv := 1 if input.a\nv := 2 if input.b" };
  const answer = answerTo("data.p.v", { modules, input: { a: true, b: true } });
  await expect(answer).rejects.toThrow(/règles.rego:3.*eval_conflict_error/);
});

test("a number finds the key of data that spells it", async () => {
  const query = "[data.ports[22], data.ports[input]]";
  expect(await answerTo(query, { data: { ports: { 22: "ssh" } }, input: 22 })).toEqual(["ssh", "ssh"]);
});

test("`with` replaces input, data, functions and built-ins", async () => {
  const modules = policy(`
    inner(x) := x
    outer(x) := inner(x)
    shout(_) := "mocked"
    over_scalar := x if x := input.k with input.k as input
    in_data := x if x := data.limits.cpu with data.limits.cpu as 2
    by_variable := x if { m := 9; x := outer(1) with inner as m }
    host_builtin := x if x := trim_space(" a") with trim_space as shout
    native_builtin := x if x := upper("a") with upper as shout
    clock := x if x := time.now_ns() with time.now_ns as 7
    unmocked := [outer(1), trim_space(" a"), upper("a")]`);
  expect(await answerTo("data.p", { modules, input: 5 })).toEqual({
    over_scalar: 5,
    in_data: 2,
    by_variable: 9,
    host_builtin: "mocked",
    native_builtin: "mocked",
    clock: 7,
    unmocked: [1, "a", "A"],
  });
});

test("a variable reaches a rule with a dotted head", async () => {
  const modules = policy('lim.cpu.max := 2\nfound := lim[k].max if k := "cpu"');
  expect(await answerTo("data.p.found", { modules })).toBe(2);
});

test.each([
  ["[name | data.p[name]]", ["limit"]],
  ["[data.p[name] | some name in input]", [2]],
  ["[data[_][name] | some name in input]", [2]],
])("%s passes over the package's functions", async (query, want) => {
  const modules = policy("double(x) := 2 * x\nlimit := double(1)");
  expect(await answerTo(query, { modules, input: ["double", "limit"] })).toEqual(want);
});

test("print shows undefined values, and the rule goes on", async () => {
  const printed: string[] = [];
  const options = { modules: policy('ok if print("k", input.absent)'), input: {} };
  expect(await answerTo("data.p.ok", { ...options, onPrint: (line) => printed.push(line) })).toBe(true);
  expect(printed).toEqual(["policy.rego:2: k <undefined>"]);
});

test("rego.metadata.chain holds the rule's and the package's annotations", async () => {
  const text = `# METADATA\n# title: Package\npackage p\n
# METADATA\n# title: Rule\ntitles := [link.annotations.title | some link in rego.metadata.chain()]`;
  expect(await answerTo("data.p.titles", { modules: { "policy.rego": text } })).toEqual(["Rule", "Package"]);
});

test("a slash in a package name does not join it to another", async () => {
  const modules = { "a.rego": 'package a["b/c"]\nv := 1', "b.rego": "package a.b.c\nv := 2" };
  expect(await answerTo("data.a", { modules })).toEqual({ "b/c": { v: 1 }, b: { c: { v: 2 } } });
});

describe("large policies and inputs", () => {
  const upTo = (length: number) => Array.from({ length }, (_, i) => i);

  test("500 packages", async () => {
    const modules = Object.fromEntries(upTo(500).map((i) => [`${i}.rego`, `package many.p${i}\nv := ${i}`]));
    expect(await answerTo("sum([p.v | some p in data.many])", { modules })).toBe(124_750);
  });

  test("1,000 rules guarded by kind", async () => {
    const modules = policy(
      upTo(1000)
        .map((i) => `deny contains ${i} if input.kind == "k${i}"`)
        .join("\n"),
    );
    expect(await answerTo("sort(data.p.deny)", { modules, input: { kind: "k617" } })).toEqual([617]);
  });

  test("a function that scans every resource, called for every resource", async () => {
    const modules = policy("total(kind) := count([r | some r in input; startswith(r.kind, kind)])");
    const input = upTo(50_000).map(() => ({ kind: "Pod" }));
    expect(await answerTo("sum([data.p.total(r.kind) | some r in input])", { modules, input })).toBe(50_000 ** 2);
  });

  test("deep nesting gives an answer or a clear error, and the next input an answer", async () => {
    const nest = (depth: number) => upTo(depth).reduce((inner: unknown) => [inner], 1);
    const query = "count([path | walk(input, [path, _])])";
    expect(await answerTo(query, { input: nest(400) })).toBe(401);
    const error = { name: "InputError", message: expect.stringMatching(/deep/) };
    await expect(answerTo(query, { input: nest(5000) })).rejects.toMatchObject(error);
    expect(await answerTo(query, { input: nest(2) })).toBe(3);
  });
});
