import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folder, policycheck } from "../support/command.js";

const v1 = 'package a\ndeny contains msg if{ # why\ninput.x==1;msg:="é"}\n';
const v1Formatted = 'package a\n\ndeny contains msg if { # why\n\tinput.x == 1\n\tmsg := "é"\n}\n';
const v0 = 'package b\ndeny[msg]{input.x;msg:="x"}\n';
const v0Formatted = 'package b\n\ndeny[msg] {\n\tinput.x\n\tmsg := "x"\n}\n';

async function fmt(files: Record<string, string | Buffer>, ...args: string[]) {
  const cwd = folder(files);
  const run = await policycheck(["fmt", ...args], { cwd });
  const after = Object.keys(files).map((name) => [name, readFileSync(join(cwd, name), "utf8")]);
  return { ...run, files: Object.fromEntries(after) };
}

test("rewrites each file in its own Rego version, and no other file", async () => {
  const files = { "p/a.rego": v1, "p/b.rego": v0, "p/c.rego": 'package c\nx:=re_match("a","b")', "p/d.yaml": "a:   1" };
  expect(await fmt(files, "p")).toEqual({
    status: 0,
    stdout: "",
    stderr: "formatted p/a.rego\nformatted p/b.rego\nformatted p/c.rego\n",
    files: {
      ...files,
      "p/a.rego": v1Formatted,
      "p/b.rego": v0Formatted,
      "p/c.rego": 'package c\n\nx := re_match("a", "b")\n',
    },
  });
});

test("--check lists what is not formatted and changes nothing", async () => {
  const files = { "a.rego": v1, "b.rego": v0Formatted };
  expect(await fmt(files, "--check", "a.rego", "b.rego")).toEqual({ status: 1, stdout: "a.rego\n", stderr: "", files });
  expect(await fmt(files, "--check", "b.rego")).toMatchObject({ status: 0, stdout: "" });
});

test("--diff prints a patch, and writes only with -w", async () => {
  const files = { "a.rego": "package a\n\nx:=1\n" };
  const stdout = "--- a/a.rego\n+++ b/a.rego\n@@ -1,3 +1,3 @@\n package a\n \n-x:=1\n+x := 1\n";
  expect(await fmt(files, "--diff", "a.rego")).toMatchObject({ status: 0, stdout, files });
  expect(await fmt(files, "-d", "-w", "a.rego")).toMatchObject({
    stdout,
    files: { "a.rego": "package a\n\nx := 1\n" },
  });
});

test("--rego-v1 migrates v0, leaves v1, and refuses a built-in that v1 lacks", async () => {
  const old = 'package c\nx { re_match("a", "b") }\n';
  const { status, stderr, files } = await fmt({ "a.rego": v1Formatted, "b.rego": v0, "c.rego": old }, "--rego-v1", ".");
  expect(files).toEqual({
    "a.rego": v1Formatted,
    "b.rego": 'package b\n\nimport rego.v1\n\ndeny contains msg if {\n\tinput.x\n\tmsg := "x"\n}\n',
    "c.rego": old,
  });
  expect([status, stderr]).toEqual([3, expect.stringMatching(/c.rego:2: deprecated built-in .* re_match/)]);
});

test("a file that does not parse is left alone, and the others are formatted", async () => {
  expect(await fmt({ "a.rego": "package a\nx if {", "b.rego": v0 }, "a.rego", "b.rego")).toMatchObject({
    status: 3,
    stderr: expect.stringContaining("error: a.rego:2: unexpected eof"),
    files: { "a.rego": "package a\nx if {", "b.rego": v0Formatted },
  });
});

test("keeps Windows line ends, and reads UTF-16", async () => {
  const crlf = (text: string) => text.replaceAll("\n", "\r\n");
  const { files } = await fmt({ "a.rego": crlf(v1), "b.rego": Buffer.from(`\ufeff${v1}`, "utf16le") }, ".");
  expect(files).toEqual({ "a.rego": crlf(v1Formatted), "b.rego": v1Formatted });
});

test("- formats standard input", async () => {
  expect(await policycheck(["fmt", "-"], { stdin: v0 })).toEqual({ status: 0, stdout: v0Formatted, stderr: "" });
});

test.each([
  [["p"], "p: this folder holds no .rego files"],
  [["p/a.yaml"], "p/a.yaml: this is not a .rego file"],
  [["absent"], "absent: no such file or folder"],
  [["--rego-version", "v1", "b.rego"], "b.rego:2: "],
])("%j exits 3", async (args, message) => {
  const files = { "p/a.yaml": "a: 1", "b.rego": v0 };
  expect(await fmt(files, ...args)).toMatchObject({ status: 3, stderr: expect.stringContaining(message), files });
});
