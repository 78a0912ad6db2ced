import { expect, test } from "vitest";
import { folder, policycheck } from "../support/command.js";

const files = {
  "policy/main.rego": `package main

deny_kind contains data.conftest.file.name if {
	trace(sprintf("kind is %s", [input.kind]))
	input.kind in data.banned
}
`,
  "data.yaml": "banned: [Pod]\n",
  "pod.yaml": "kind: Pod\n",
  "job.yaml": "kind: Job\n",
};
const run = (...args: string[]) =>
  policycheck(["test", "--trace", "-d", "data.yaml", "job.yaml", "pod.yaml", ...args], { cwd: folder(files) });

test("traces each rule and its exceptions for each file, with that file's input and data", async () => {
  const { status, stdout } = await run();
  expect(status).toBe(1);
  expect(stdout.split("\n").filter((line) => /^file|Note|Unify (set|\{).* = _$/.test(line))).toEqual([
    'file: job.yaml | query: data.main.exception[_][_] == "kind"',
    "file: job.yaml | query: data.main.deny_kind",
    'TRAC   | | Note "kind is Job"',
    "TRAC   | Unify set() = _",
    'file: pod.yaml | query: data.main.exception[_][_] == "kind"',
    "file: pod.yaml | query: data.main.deny_kind",
    'TRAC   | | Note "kind is Pod"',
    'TRAC   | Unify {"pod.yaml"} = _',
  ]);
});

test("another format keeps standard output, and the trace goes to standard error", async () => {
  const { stdout, stderr } = await run("-o", "json");
  expect(JSON.parse(stdout)).toMatchObject([{ successes: 1 }, { failures: [{ msg: "pod.yaml" }] }]);
  expect(stderr).toContain("TRAC   Enter data.main.deny_kind = _");
});
