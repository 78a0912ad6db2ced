import { loadPolicy } from "policycheck";
import { describe, expect, test } from "vitest";
import { answerTo } from "../engine/support/query.js";
import { constraint, object, stream, template } from "../gatekeeper/support.js";
import { folder, policycheck } from "../support/command.js";

const data = { ports: { "22": true }, allowed: { prod: { "22": true } } };

function textOf(rules: string, term: string): Promise<unknown> {
  const modules = { "p.rego": `package p\n${rules}\nresult := sprintf("%v", [${term}])` };
  return answerTo("data.p.result", { modules, data, input: { a: "x", b: "x", c: "m", mode: "007" } });
}

describe("a fault of OPA that cannot be copied", () => {
  // Each row gives the rules, a term whose value the fault changes, the line and some words of the error,
  // and a term that passes the same fault unharmed, with the value that `opa eval` gives it.
  test.each([
    ["f(x) := [x]", "[f(1), f(1.0)]", 2, "1.0 for 1", "[f(1), count(f(1.0))]", "[[1], 1]"],
    ["f(x) := [x]", "[f(7), f(to_number(input.mode))]", 2, "1.0 for 1", "f(to_number(input.mode))", "[007]"],
    ["f(x) := x.n", '[f({"n": 1}), f({"n": 1.0})]', 2, "1.0 for 1", '[f({"n": 2}), f({"n": 1.0})]', "[2, 1.0]"],
    ["f(_) := [1.0]\nf(x) := [x]", "[y | _ = [1 | f(1)]; y := f(1)]", 3, "1.0 for 1", "f(1)", "[1.0]"],
    ['s contains n if { some n in [1e0]; ["a", "b"][n] }', "[1 | s[1]]", 3, "1.0 for 1", "[1 | s[0]]", "[]"],
    ["s := {input.a, input.b}", "[x | some x in s]", 2, "as it is written", "count(s)", "1"],
    ["s := {input.a, input.c}", "[x | some x in s]", 2, "as it is written", "sort([x | some x in s])", '["m", "x"]'],
    ["f(a, b) := {a, b}", "[x | some x in f(1, 1)]", 2, "as it is written", "f(1, 1)", "{1}"],
    [
      "f(s) := [x | some x in s]",
      '[f({"x"}), f({input.a, input.b})]',
      2,
      "as it is written",
      "f({input.a, input.b})",
      '["x", "x"]',
    ],
    ["s contains {x} if x := 1", "[1 | s[{1}]]", 3, "cannot look up", "[1 | s[{2}]]", "[]"],
    ["s contains k if data.ports[k]", "[1 | count(s) > 0; s[22]]", 2, "by the number 22", "[1 | s[22]]", "[1]"],
    [
      "t contains k if data.ports[k]\ns contains k if t[k]",
      "[1 | count(s) > 0; s[22]]",
      2,
      "by the number 22",
      "[1 | s[22]]",
      "[1]",
    ],
    [
      "m if true with input as data.ports with input.x as 1",
      "[n | m; n := count(data.ports)]",
      2,
      "into the data",
      "m",
      "true",
    ],
    ['p[k] contains 1 if k := "a"', 'p in {{"a": {1}}}', 2, "out of date", "count({p})", "1"],
    ["d[k].c := k if k := 2", "[1 | some _ in {v: v | walk([2, d], [_, v])}]", 2, "out of date", "count({d})", "1"],
    [
      'q := input in {{"a": {"b": 2}}}',
      '[x | x := q with input as {"a": {"b": 1}} with input.a.b as 2]',
      3,
      "out of date",
      "[x | x := q with input.a.b as 2]",
      "[false]",
    ],
    [
      'u := object.union_n([{"a": {"b": 1}}, {"a": {"c": 2}}])',
      'u in {{"a": {"b": 1, "c": 2}}}',
      2,
      "out of date",
      "count({u})",
      "1",
    ],
    ["o := {k: 1 | some k in [[1, 2], [2, 1], [1, 2]]}", "[k | o[k]]", 2, "loses keys", "count(o)", "2"],
    ["o := max([{a: 1, b: 2, c: 3}]) if [a, b, c] = [1, 1.5, 1]", "[k | o[k]]", 2, "loses keys", "count(o)", "2"],
  ])("is an error only where it changes the answer: %s, %s", async (rules, harmed, line, words, unharmed, value) => {
    await expect(textOf(rules, harmed)).rejects.toMatchObject({
      name: "EvaluationError",
      message: expect.stringMatching(new RegExp(`^p\\.rego:${line}: a fault of OPA changes .*${words}`)),
    });
    expect(await textOf(rules, unharmed)).toBe(value);
  });

  test("fails only the document on which conftest would report what the compiled policy does not", async () => {
    const cwd = folder({
      "policy/main.rego": `package main
owners := {input.owner, input.backup}
deny contains "two owners" if count([owner | some owner in owners]) > 1`,
      "same.json": '{"owner": "a", "backup": "a"}',
      "other.json": '{"owner": "b", "backup": "a"}',
    });
    const { status, stdout, stderr } = await policycheck(["test", "--no-color", "same.json", "other.json"], { cwd });
    expect(status).toBe(3);
    expect(stdout + stderr).toMatch(
      /same\.json.*main\.rego:2: a fault of OPA changes data\.main\.deny .*comprehension/,
    );
    expect(stdout).toMatch(/other\.json.*two owners/);
  });

  test("is judged on one query for each rule, as conftest makes them", async () => {
    const rules = `f(x) := sprintf("%v", [[x]])\ndeny contains f(1)\nwarn contains f(1.0)`;
    const policy = await loadPolicy({ modules: { "p.rego": `package main\n${rules}` } });
    const { errors, results } = await policy.checkValue({});
    expect([errors, results.flatMap(({ findings }) => findings.map(({ message }) => message)).sort()]).toEqual([
      [],
      ["[1.0]", "[1]"],
    ]);
  });

  test("is an error where one rule's call would decide another's", async () => {
    const rules = `f(x) := "a" if x else := "b"
deny contains "b" if f(true, "b")
warn contains "a" if f(true) == "a"`;
    const policy = await loadPolicy({ modules: { "p.rego": `package main\n${rules}` } });
    const { errors } = await policy.checkValue({});
    expect(errors.map(({ message }) => message)).toEqual([
      expect.stringMatching(/^p\.rego:2: .*main\.warn .*the output/),
    ]);
  });

  test("is an error of the test that meets it", async () => {
    const cwd = folder({
      "policy/main_test.rego": `package main
changed if input.x with input as data.pod with input.x as 1
test_changed if { changed; not data.pod.x }
test_once if changed`,
      "data.json": '{"pod": {"kind": "Pod"}}',
    });
    const { status, stdout, stderr } = await policycheck(["verify", "--no-color", "-d", "data.json"], { cwd });
    expect(status).toBe(3);
    expect((stdout + stderr).match(/test_\w+: .*a fault of OPA/g)).toEqual([expect.stringMatching(/^test_changed/)]);
  });
});

describe("a body that holds, but that OPA's rule index skips,", () => {
  const noticesIn = (stderr: string): string[] => stderr.match(/^notice: .*rule index skips it.*$/gm) ?? [];
  const LISTED = 'name := lower(input.name); name in input.names; name == "a"';

  test.each([
    [LISTED, { name: "A", names: ["a"] }, { name: "B", names: ["b"] }, "add the rule"],
    ["data.ports[input.port]", { port: 22 }, { port: 23 }, "convert the number"],
    ['glob.match("*.b", [], input.path)', { path: "a\\.b" }, { path: "a\\.c" }, "use regex.match"],
  ])("gets a notice, from the compile cache too: %s", async (body, skipped, other, rewrite) => {
    const cwd = folder({
      "policy/main.rego": `package main\n\ndeny contains "found" if { ${body} }`,
      "data.json": JSON.stringify(data),
      "skipped.json": JSON.stringify(skipped),
      "other.json": JSON.stringify(other),
    });
    const run = (file: string) => policycheck(["test", "-d", "data.json", file], { cwd });
    expect(noticesIn((await run("other.json")).stderr)).toEqual([]);
    const { status, stderr } = await run("skipped.json");
    expect([status, noticesIn(stderr)]).toEqual([0, [expect.stringMatching(`main\\.rego:3: .*${rewrite}`)]]);
  });

  test("gets a notice in a test, a query and a Gatekeeper template", async () => {
    const rego = `package k\nviolation[{"msg": "found"}] { glob.match("*.b", [], input.review.object.path) }`;
    const cwd = folder({
      "rego/main_test.rego": `package main
found if startswith(input.name, "a")
test_found if not found with startswith as true with input.name as "b"`,
      "gatekeeper/k.yaml": stream(template("K", { rego }), constraint("K")),
      "pod.yaml": stream(object("Pod", "ns/a", {}, { path: "a\\.b" })),
    });
    const noticesOf = async (...args: string[]) => noticesIn((await policycheck(args, { cwd })).stderr);
    const aboutMock = [expect.stringMatching(/main_test\.rego:2: .*not its mock/)];
    expect(await noticesOf("verify", "-p", "rego")).toEqual(aboutMock);
    expect(await noticesOf("eval", "-d", "rego", "data.main.test_found")).toEqual(aboutMock);
    expect(await noticesOf("test", "-p", "gatekeeper", "pod.yaml")).toEqual([expect.stringMatching(/k\.yaml .*:2: /)]);
  });
});
