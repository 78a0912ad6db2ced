import { expect, test, vi } from "vitest";
import { fromWire } from "../../src/engine/wire.js";
import { renderRego } from "../../src/model/render.js";
import { Interpreter } from "../../src/policy/interpreter.js";
import { answerTo } from "../engine/support/query.js";

// The build fills this module in, and these tests run the interpreter's host from its sources.
vi.mock("../../src/version.js", () => ({ opaVersion: "" }));

function interpreterOf(rules: string): (term: string) => string | undefined {
  const interpreter = new Interpreter([{ path: "p.rego", text: `package p\n${rules}` }], {}, {}, {});
  return (term) => {
    const { answers, error } = interpreter.run(`value = ${term}`, () => undefined, { answer: { variable: "value" } });
    return error ?? answers?.map((answer) => renderRego(fromWire(answer)))[0];
  };
}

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
