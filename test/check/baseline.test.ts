import { existsSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { check, POLICY, PUBLIC, plan, pod } from "../support/adoption.js";
import { folder } from "../support/command.js";

const SUDO = "FROM x\nRUN sudo a\n";

async function baselined(files: Record<string, string>) {
  const cwd = folder({ "policy/main.rego": POLICY, ...files });
  const written = await check(cwd, "--write-baseline", "known.json");
  const edit = (name: string, text: string) => writeFileSync(join(cwd, name), text);
  const again = (...args: string[]) => check(cwd, "--baseline", "known.json", ...args);
  return { cwd, written, edit, again, text: () => readFileSync(join(cwd, "known.json"), "utf8") };
}

test("a baseline lists one finding a line, in order, without those that are waived", async () => {
  const { written, text } = await baselined({
    "b.yaml": `${pod("p", "c")}---\n${pod("p", "c")}`,
    "a.yaml": pod("q", "c"),
    "c.yaml": `# policycheck:ignore privileged r\n${pod("q", "c")}`,
  });
  expect(written.status).toBe(0);
  expect(text()).toBe(`{
  "version": 2,
  "findings": [
    {"file":"a.yaml","rule":"privileged","resource":"Pod/q","message":"c is privileged","count":1},
    {"file":"b.yaml","rule":"privileged","resource":"Pod/p","message":"c is privileged","count":2}
  ]
}
`);
});

test("only new findings fail, however lines move and paths are spelled", async () => {
  const { cwd, edit, again } = await baselined({ "a.yaml": pod("p", "old") });
  edit("a.yaml", `# moved\n\n${pod("p", "old")}`);
  for (const path of [".", "./a.yaml", join(cwd, "a.yaml")])
    expect(await again(path)).toMatchObject({ status: 0, stderr: "" });
  edit("a.yaml", pod("p", "new", "old"));
  expect(await again()).toMatchObject({
    status: 1,
    lines: ["FAIL - a.yaml - new is privileged", "EXCP - a.yaml - old is privileged"],
  });
});

test("one more of the same finding is new, and one fewer is told", async () => {
  const { edit, again } = await baselined({ "a.yaml": pod("p", "c"), "b.yaml": pod("q") });
  edit("a.yaml", `${pod("p", "c")}---\n${pod("p", "c")}`);
  expect((await again()).lines.map((line) => line.slice(0, 4))).toEqual(["FAIL", "EXCP"]);
  edit("a.yaml", pod("p"));
  expect((await again()).stderr).toContain("1 of the baseline's findings is gone");
  expect((await again("b.yaml")).stderr).toBe("");
});

test("a known message that comes to stand for another resource is new", async () => {
  const destroyable = (...names: string[]) =>
    plan(Object.fromEntries(names.map((name) => [`aws_s3_bucket.${name}`, { force_destroy: true }])));
  const { edit, again } = await baselined({ "plan.json": destroyable("a", "b") });
  edit("plan.json", destroyable("b"));
  expect((await again()).status).toBe(0);
  edit("plan.json", destroyable("a", "b", "c"));
  expect((await again()).status).toBe(1);
});

test("a run with errors writes no baseline", async () => {
  const { cwd, written } = await baselined({ "a.yaml": pod("p", "c"), "broken.yaml": "a: [" });
  expect(written).toMatchObject({ status: 3, stderr: expect.stringContaining("the baseline was not written") });
  expect(existsSync(join(cwd, "known.json"))).toBe(false);
});

test.each([
  [undefined, "no such file"],
  ["", "this is not a baseline"],
  ['{"version": 1, "findings": [\n<<<<<<< HEAD', "known.json:2: invalid JSON"],
  ['{"version": 3, "findings": []}', "version 1 and 2, not 3"],
  ['{"version": 1}', "no list of findings"],
  ['{"version": 1, "findings": [{"file": "a.yaml"}]}', "finding 1 of this baseline is damaged"],
])("the baseline %j is an error", async (text, problem) => {
  const cwd = folder({ "a.yaml": pod("p"), ...(text !== undefined && { "known.json": text }) });
  expect(await check(cwd, "--baseline", "known.json")).toMatchObject({
    status: 3,
    stdout: "",
    stderr: expect.stringContaining(problem),
  });
});

test("the same message for one more container of a resource is new", async () => {
  const withImages = (...names: string[]) =>
    pod("p") + names.map((name) => `  - {name: ${name}, image: "x:latest"}\n`).join("");
  const { edit, again, text } = await baselined({ "a.yaml": withImages("a", "b") });
  expect(text()).toContain('"message":"an image is not pinned","count":2');
  edit("a.yaml", withImages("b", "a"));
  expect((await again()).lines).toEqual(["EXCP - a.yaml - an image is not pinned"]);
  edit("a.yaml", withImages("a", "b", "c"));
  expect((await again()).lines).toEqual(["WARN - a.yaml - an image is not pinned"]);
});

test("under --combine, the same message for a new file is new", async () => {
  const rule = 'package main\ndeny contains "debug is on" if input[_].contents.debug\n';
  const cwd = folder({ "policy/main.rego": rule, "a.yaml": "debug: true\n" });
  await check(cwd, "--combine", "--write-baseline", "known.json");
  expect((await check(cwd, "--combine", "--baseline", "known.json")).status).toBe(0);
  writeFileSync(join(cwd, "z.yaml"), "debug: true\n");
  expect((await check(cwd, "--combine", "--baseline", "known.json")).status).toBe(1);
});

test("a renamed file keeps its findings, unless that is in doubt", async () => {
  const { cwd, edit, again } = await baselined({ "a.yaml": pod("p", "c") });
  edit("copy.yaml", pod("p", "c"));
  expect((await again()).lines).toEqual(["EXCP - a.yaml - c is privileged", "FAIL - copy.yaml - c is privileged"]);
  renameSync(join(cwd, "a.yaml"), join(cwd, "b.yaml"));
  expect((await again()).lines).toEqual(["FAIL - b.yaml - c is privileged", "FAIL - copy.yaml - c is privileged"]);
  edit("copy.yaml", pod("other", "c"));
  expect((await again()).lines).toEqual(["EXCP - b.yaml - c is privileged", "FAIL - copy.yaml - c is privileged"]);
});

test("files that are alike keep their findings when their folder moves", async () => {
  const { cwd, again } = await baselined({ "old/a/Dockerfile": SUDO, "old/b/Dockerfile": SUDO });
  renameSync(join(cwd, "old"), join(cwd, "new"));
  expect(await again()).toMatchObject({ status: 0, stderr: "" });
});

describe("numbers in a message", () => {
  const rule =
    'package main\ndeny contains sprintf("Line %d: port %s", [i, input[i].Value[0]]) if input[i].Cmd == "expose"\n';

  test.each([
    ["a line that moves is known", "RUN a\nEXPOSE 22\n", 0],
    ["another port is new", "EXPOSE 23\n", 1],
    ["one more line is new", "RUN a\nEXPOSE 22\nEXPOSE 22\n", 1],
  ])("%s", async (_, instructions, status) => {
    const { edit, again } = await baselined({ "policy/main.rego": rule, Dockerfile: "FROM x\nEXPOSE 22\n" });
    edit("Dockerfile", `FROM x\n${instructions}`);
    expect((await again()).status).toBe(status);
  });
});

test("version 1 counts as it did: a helper's values as one, and the rule's own each", async () => {
  const rules = `package main
deny contains "by a helper" if any_privileged
any_privileged if input.spec.containers[_].privileged
deny contains "by the rule" if input.spec.containers[_].privileged
`;
  const known = { file: "a.yaml", rule: "main.deny", resource: "Pod/p" };
  const findings = [
    { ...known, message: "by a helper", count: 1 },
    { ...known, message: "by the rule", count: 2 },
  ];
  const cwd = folder({
    "policy/main.rego": rules,
    "a.yaml": pod("p", "a", "b"),
    "known.json": JSON.stringify({ version: 1, findings }),
  });
  expect(await check(cwd, "--baseline", "known.json")).toMatchObject({ status: 0, stderr: "" });
  writeFileSync(join(cwd, "a.yaml"), pod("p", "a", "b", "c"));
  expect((await check(cwd, "--baseline", "known.json")).lines).toContain("FAIL - a.yaml - by the rule");
});

test("version 1 accepts a finding whose resource was not known when it was written", async () => {
  const rules = `package main
kinds contains "public" if input.resource_changes[_].change.after.acl
deny contains "a bucket is public" if "public" in kinds
`;
  const findings = [{ file: "plan.json", rule: "main.deny", resource: "", message: "a bucket is public", count: 1 }];
  const cwd = folder({
    "policy/main.rego": rules,
    "plan.json": plan({ "aws_s3_bucket.a": PUBLIC, "aws_s3_bucket.b": PUBLIC }),
    "known.json": JSON.stringify({ version: 1, findings }),
  });
  expect(await check(cwd, "plan.json", "--baseline", "known.json")).toMatchObject({ status: 0, stderr: "" });
});
