import { expect, test, vi } from "vitest";
import { fromWire } from "../../src/engine/wire.js";
import { renderRego } from "../../src/model/render.js";
import { Interpreter } from "../../src/policy/interpreter.js";
import { answerTo } from "../engine/support/query.js";

// The build fills this module in, and these tests run the interpreter's host from its sources.
vi.mock("../../src/version.js", () => ({ opaVersion: "" }));

const data = { ports: { "22": true } };

function interpreterOf(rules: string): (term: string) => string | undefined {
  const interpreter = new Interpreter([{ path: "p.rego", text: `package p\n${rules}` }], {}, data, {});
  return (term) => {
    const { answers, error } = interpreter.run(`value = ${term}`, () => undefined, { answer: { variable: "value" } });
    return error ?? answers?.map((answer) => renderRego(fromWire(answer)))[0];
  };
}

// Each row gives the rules, a term, something to evaluate before it, OPA's answer without that and with it, and ours.
test.each([
  ["f(x) := [x]", "[y | y := f(1.0)]", "f(1)", "[[1.0]]", "[[1]]", "[[1.0]]"],
  ["f(_) := 1.0\nf(x) := x", "[y | y := f(1)]", "[1 | f(1)]", "[1.0]", "[1]", "[1.0]"],
  ["s := {a, b} if [a, b] = [1, 1]", "[x | some x in s]", "s", "[1, 1]", "[1]", "[1]"],
  ["f(a, b) := {a, b}", "[x | some x in f(1, 1)]", "f(1, 1)", "[1, 1]", "[1]", "[1]"],
  ["s contains {x} if x := 1", "[1 | s[{1}]]", "s", "[]", "[1]", "[1]"],
  ["s contains k if data.ports[k]", "[1 | s[22]]", "s", "[1]", "[]", "[1]"],
  ["m if true with input as data.ports with input.x as 1", "count(data.ports)", "m", "1", "2", "1"],
])(
  "OPA has two answers, and the compiled policy gives one of them: %s",
  async (rules, term, earlier, alone, after, ours) => {
    const policy = `${rules}\nalone := ${term}\nafter := result if { _ = ${earlier}; result := ${term} }`;
    const ask = interpreterOf(policy);
    expect([ask("data.p.alone"), ask("data.p.after")]).toEqual([alone, after]);
    const modules = { "p.rego": `package p\n${policy}` };
    expect(await answerTo('sprintf("%v %v", [data.p.alone, data.p.after])', { modules, data })).toBe(`${ours} ${ours}`);
  },
);

test("a panic in OPA's checker is a policy error, and the next policy compiles", async () => {
  const modules = { "p.rego": 'package p\na[1].c := 1\na[1.0] := 1\na[1.0] := {"x": 1}' };
  const failure = await answerTo("data.p", { modules }).catch((error: Error) => error);
  expect(failure).toMatchObject({ name: "PolicyError", message: expect.stringMatching(/^OPA's checker crashed.*$/) });
  expect(await answerTo("data.p.a", { modules: { "p.rego": "package p\na := 4" }, cacheDir: false })).toBe(4);
});

test("a panic in OPA's interpreter is the error of that query alone", () => {
  const ask = interpreterOf("a[1] := 1\na[1.0] := 2\na[2] := 3");
  expect([ask("data.p.a"), ask("data.p.a[2]")]).toEqual([expect.stringMatching(/^the interpreter crashed \(/), "3"]);
});
