import { parse } from "policycheck";
import { describe, expect, test } from "vitest";
import { parseInput } from "../../src/input/read.js";
import { refusal } from "./support.js";

const yaml = (text: string) => parse(text, { name: "a.yaml" });

describe("scalars mean what Kubernetes reads", () => {
  test.each([
    ["yes", true],
    ["On", true],
    ["n", false],
    ["yEs", "yEs"],
    ['"yes"', "yes"],
    ["~", null],
    ["", null],
    ["0644", 420],
    ["0o17", 15],
    ["089", 89],
    ["-0x1F", -31],
    ["0b101", 5],
    ["1_000", 1000],
    ["1e3", 1000],
    ["1.10", 1.1],
    [".5", 0.5],
    ["1.2.3", "1.2.3"],
    ["12:30", "12:30"],
    ["500m", "500m"],
    ["2024-01-31", "2024-01-31"],
    ["1e999", "1e999"],
    ["9007199254740993", 9007199254740993n],
    ["-123456789012345678901234567890", -123456789012345678901234567890n],
    ["!!str 5", "5"],
    ["!!int '5'", 5],
    ["!!binary aGk=", "hi"],
    ["!Ref 12", "12"],
    ["!Join [a, 1]", ["a", 1]],
    ["'it''s'", "it's"],
    ['"\\u00e9\\t\\x41\\/"', "é\tA/"],
    ["one\n  two\n\n  three # note", "one two\nthree"],
    ["|\n  a\n   b\n\n", "a\n b\n"],
    ["|+\n  a\n\n", "a\n\n"],
    ["|2-\n    a\n  b\n", "  a\nb"],
    [">\n  a\n  b\n\n   c\n  d\n", "a b\n\n c\nd\n"],
    ["|\n  no final newline", "no final newline"],
    ['"under\nindented"', "under indented"],
    ["[\na,\nb\n]", ["a", "b"]],
    ['"a\\\n\n  b"', "a\nb"],
    ["[a:, b]", ["a:", "b"]],
  ])("%j", (written, value) => {
    expect(yaml(`key: ${written}`)).toEqual({ key: value });
    // An anchor sends the document down the other route.
    expect(yaml(`other: &a 1\nkey: ${written}`)).toEqual({ other: 1, key: value });
  });

  test("keys become strings", () => {
    expect(yaml("on: push\n010: a\n1.50: b\n1e7: c\n")).toEqual({ true: "push", 8: "a", 1.5: "b", "1e+07": "c" });
  });

  test("keys that JavaScript objects inherit are ordinary", () => {
    const { value, notices } = parseInput("__proto__: {admin: true}\nconstructor: 1\n", "a.yaml");
    expect(JSON.stringify(value)).toBe('{"__proto__":{"admin":true},"constructor":1}');
    expect(notices).toEqual([]);
  });

  test("a line separator ends a comment, so what follows is seen", () => {
    expect(yaml("a: 1 # note\u2028privileged: true\n")).toEqual({ a: 1, privileged: true });
    expect(yaml("a: 1\n---\n# note\u2028privileged: true\n")).toEqual([{ a: 1 }, { privileged: true }]);
  });
});

describe("anchors and merges", () => {
  test("the first merged mapping wins, and later keys win over it", () => {
    expect(yaml("- &a {p: 1, q: 1}\n- &b {p: 2, r: 2}\n- <<: [*a, *b]\n  q: 3\n")).toContainEqual({ p: 1, q: 3, r: 2 });
  });

  test("a merge overwrites the keys above it", () => {
    expect(yaml("- &a {p: 1}\n- p: 2\n  <<: *a\n")).toEqual([{ p: 1 }, { p: 1 }]);
  });

  test("a quoted << is a key", () => {
    expect(yaml("'<<': {p: 1}")).toEqual({ "<<": { p: 1 } });
  });
});

describe("documents", () => {
  const [a, b] = [{ a: 1 }, { b: 2 }];

  test.each([
    ["a: 1\n---\nb: 2\n", [a, b]],
    ["a: 1\n--- # two\nb: 2\n", [a, b]],
    ["a: 1\n--- \nb: 2\n", [a, b]],
    ["a: 1\r\n---\nb: 2\r\n", [a, b]],
    ["a: 1\r---\nb: 2\n", [a, b]],
    ["a: 1\n...\nb: 2\n", [a, b]],
    ["--- {a: 1}\n--- {b: 2}\n", [a, b]],
    ["a: 1\n\ufeff---\nb: 2\n", [a, b]],
    ["%YAML 1.1\n---\na: 1\n---\nb: 2\n", [a, b]],
    ["a: 1\n---\n---\nb: 2\n", [a, b]],
    ["---\na: 1\n", a],
    ["a: 1\n---", a],
    ["# licence\n---\na: 1\n", [null, a]],
    ["a: 1\n---\n# nothing\n---\nb: 2\n---\n", [a, null, b, null]],
    ["a: |\n  text\n---\nb: 2\n", [{ a: "text\n" }, b]],
    ["a: |\n  ---\n", { a: "---\n" }],
  ])("%j", (text, value) => {
    expect(yaml(text)).toEqual(value);
  });

  test.each(["", "\n", "# only a comment\n", "---\n# one\n---\n", "[]"])("%j has none, and says so", (text) => {
    const { documents, notices } = parseInput(text, "a.yaml");
    expect(documents.filter(({ blank }) => !blank)).toEqual([]);
    expect(notices).toMatchObject([{ code: "empty-file", file: "a.yaml" }]);
  });
});

test.each(["a: 1\nb: 0\na: 2\n", "{a: 1,\nb: 0,\na: 2}", "a: 1\nb: 0\n'a': 2\n"])("a repeated key in %j", (text) => {
  const { value, notices } = parseInput(text, "a.yaml");
  expect(value).toEqual({ a: 2, b: 0 });
  expect(notices).toMatchObject([{ code: "duplicate-key", file: "a.yaml", line: 3 }]);
});

test.each([
  ["a: 1\n---\nb:\n\tc: hunter2\n", 4, /tab/],
  ["a: 1\nb: 'hunter2\nc: 1\n", 3, /not closed/],
  ["a: 1\nb: *hunter2\n", 2, /alias/],
  ["a: !hunter2!x 1\n", 1, /tag/],
  ["a: !!int hunter2\n", 1, /tag/],
  ["a: &a [1]\nb:\n  <<: *a\n", 3, /merged/],
  ["a: 1\nb: .inf\n", 2, /infinity/],
  ["a: 1\n[hunter2]: 2\n", 2, /key/],
  ["  a: 1\nb: hunter2\n", 2, /end of the stream/],
  ["a: 1\nb:\u00a0hunter2\nc: 1\n", 3, /YAML/],
])("%j is refused with its line and none of its text", (text, line, reason) => {
  const error = refusal(text, "a.yaml");
  expect(error).toMatchObject({ file: "a.yaml", line, reason: expect.stringMatching(reason) });
  expect(error.message).not.toContain("hunter2");
});
