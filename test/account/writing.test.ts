import { spawnSync } from "node:child_process";
import {
  chmodSync,
  linkSync,
  lstatSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { command, folder, policycheck } from "../support/command.js";
import { BAD_POD, GOOD_POD, OWN_POLICY } from "./support.js";

const PROJECT = {
  "policy/main.rego": OWN_POLICY,
  "k8s/a.yaml": GOOD_POD,
  "plan.json": '{"resource_changes": []}',
  "README.md": "# Shop\n",
  "audit.json": '{"version": 1, "findings": [{"id": "mine"}]}',
};
const FORMATS = "stdout pretty json tap table junit github azuredevops sarif gitlab markdown prometheus html".split(
  " ",
);
const everyReport = FORMATS.flatMap((format) => ["-o", `${format}:out/${format}`]);
const read = (cwd, name) => readFileSync(join(cwd, name), "utf8");

/** Runs the command in a shell, after `setup` and with `redirection`. */
function inShell(cwd, setup, args, redirection = "") {
  return spawnSync("bash", ["-c", `${setup}; exec "$@" ${redirection}`, "bash", process.execPath, command, ...args], {
    cwd,
    encoding: "utf8",
  });
}

test.each([
  ["plan.json", ["test", "k8s", "--write-baseline", "plan.json"]],
  ["audit.json", ["test", "k8s", "--write-baseline", "audit.json"]],
  ["k8s/a.yaml", ["test", "k8s", "-o", "json:k8s/a.yaml"]],
  ["README.md", ["test", "k8s", "-o", "markdown:README.md"]],
  ["policy/main.rego", ["build", "-o", "policy/main.rego"]],
])("%s is not replaced by a file of another kind", async (name, args) => {
  const cwd = folder(PROJECT);
  const run = await policycheck(args, { cwd });
  expect(run).toMatchObject({ status: 3, stderr: expect.stringContaining(`${name}: this is not `) });
  expect(read(cwd, name)).toBe(PROJECT[name]);
});

test("every report, baseline and bundle replaces an earlier one", async () => {
  const cwd = folder(PROJECT);
  for (const args of [
    ["test", "k8s", ...everyReport, "--write-baseline", "out/baseline"],
    ["build", "-o", "out/bundle"],
  ]) {
    for (let round = 0; round < 2; round++) expect((await policycheck(args, { cwd })).status).toBe(0);
  }
  expect(readdirSync(join(cwd, "out")).sort()).toEqual([...FORMATS, "baseline", "bundle"].sort());
});

test.each([
  ["a policy that does not compile", ["test", "k8s", "-p", "broken.rego"]],
  ["a misspelt flag", ["test", "k8s", "--polcy", "policy"]],
  ["tests that are not found", ["verify"]],
])("after %s, no report from an earlier run stays green", async (_, args) => {
  const cwd = folder({ ...PROJECT, "broken.rego": "package main\ndeny {{" });
  await policycheck(["test", "k8s", ...everyReport], { cwd });
  const green = FORMATS.map((format) => read(cwd, `out/${format}`));
  const run = await policycheck([args[0], ...everyReport, "-o", "json", ...args.slice(1)], { cwd });
  expect(run.status).toBe(3);
  expect(JSON.parse(run.stdout)[0].failures[0].msg).toContain("could not check");
  for (const [i, format] of FORMATS.entries()) expect(read(cwd, `out/${format}`), format).not.toBe(green[i]);
  expect(read(cwd, "out/prometheus")).toContain("policycheck_success 0");
  expect(read(cwd, "out/sarif")).toContain('"executionSuccessful":false');
});

// These need Linux's /dev/full and its limits on file size and address space.
describe.skipIf(process.platform !== "linux")("when the machine runs short", () => {
  test("a write that fails leaves the old file whole, and nothing beside it", async () => {
    const unformatted = `package main\n${"x  :=  1\n".repeat(400)}`;
    const cwd = folder({
      ...PROJECT,
      "k8s/a.yaml": Array.from({ length: 40 }, (_, i) => BAD_POD.replace("app\n", `app${i}\n`)).join("---\n"),
      "big.rego": unformatted,
    });
    await policycheck(["test", "k8s", "--write-baseline", "b.json"], { cwd });
    const [before, names] = [read(cwd, "b.json"), readdirSync(cwd)];
    for (const args of [
      ["test", "k8s", "--write-baseline", "b.json"],
      ["fmt", "big.rego"],
    ]) {
      expect(inShell(cwd, "ulimit -f 1", args)).toMatchObject({
        status: 3,
        stderr: expect.stringContaining("limit on file size"),
      });
    }
    expect([read(cwd, "b.json"), read(cwd, "big.rego"), readdirSync(cwd)]).toEqual([before, unformatted, names]);
  });

  test("an init that fails leaves no empty file for the next one to skip", () => {
    const cwd = folder();
    expect(inShell(cwd, "ulimit -f 0", ["init"]).status).toBe(3);
    expect(inShell(cwd, "true", ["init"]).stdout).not.toContain("skipped");
  });

  test("a file keeps its mode, and the links that lead to it", async () => {
    const cwd = folder({ "a.rego": "package  a\n", "b.rego": "package  b\n" });
    chmodSync(join(cwd, "a.rego"), 0o640);
    symlinkSync("a.rego", join(cwd, "soft.rego"));
    linkSync(join(cwd, "b.rego"), join(cwd, "hard.rego"));
    await policycheck(["fmt", "soft.rego", "b.rego"], { cwd });
    expect([read(cwd, "a.rego"), read(cwd, "hard.rego")]).toEqual(["package a\n", "package b\n"]);
    expect([statSync(join(cwd, "a.rego")).mode & 0o777, lstatSync(join(cwd, "soft.rego")).isSymbolicLink()]).toEqual([
      0o640,
      true,
    ]);
  });

  test("a full standard output is named, and a full stderr leaves the verdict as it is", () => {
    const cwd = folder({ ...PROJECT, "k8s/empty.yaml": "" });
    expect(inShell(cwd, "true", ["test", "k8s"], ">/dev/full")).toMatchObject({
      status: 3,
      stderr: expect.stringContaining("standard output: cannot be written: the disk is full"),
    });
    expect(inShell(cwd, "true", ["test", "k8s"], "2>/dev/full").status).toBe(0);
    expect(inShell(cwd, "true", ["test", "absent"], "2>/dev/full").status).toBe(3);
  });

  test("a limit on address space gives the usual verdict", () => {
    const cwd = folder({ ...PROJECT, "k8s/a.yaml": BAD_POD });
    expect(inShell(cwd, "ulimit -v 6000000", ["test", "-"], "<k8s/a.yaml")).toMatchObject({
      status: 1,
      stdout: expect.stringContaining("app is privileged"),
    });
  });

  test("a full heap exits 3 with the cause, and the report says so", () => {
    const cwd = folder(PROJECT);
    writeFileSync(join(cwd, "large.yaml"), "- {a: [1, 2, 3], b: {c: d}}\n".repeat(400_000));
    const run = inShell(cwd, "ulimit -c 0; export NODE_OPTIONS=--max-old-space-size=48", [
      "test",
      "large.yaml",
      "-o",
      "prometheus:r.prom",
    ]);
    expect(run).toMatchObject({ status: 3, stderr: expect.stringContaining("error: the run needs more memory") });
    expect(read(cwd, "r.prom")).toContain("policycheck_success 0");
  });
});
