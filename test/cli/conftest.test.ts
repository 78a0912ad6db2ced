import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import * as tar from "tar";
import { describe, expect, test } from "vitest";
import { command, folder, policycheck } from "../support/command.js";

const PROJECT = {
  "policy/main.rego": `package main
deny contains "bad" if input.bad
warn contains json.marshal(data.a) if input.show
`,
  "policy/team.rego": 'package team\ndeny contains "team" if input.bad\n',
  "bad.yaml": "bad: true\n",
  "show.yaml": "show: true\n",
};
const FAILED = "FAIL - bad.yaml - main - bad\n\n2 tests, 1 passed, 0 warnings, 1 failure, 0 exceptions\n";

describe("conftest's command lines", () => {
  test.each([
    [["test", "bad.yaml", "-nmain", "-ppolicy", "-ostdout"]],
    [["-p", "policy", "--no-color=true", "test", "bad.yaml"]],
    [["test", "--no-fail", "--no-fail=false", "bad.yaml"]],
    [["test", "--all-namespaces", "--all-namespaces=0", "--", "bad.yaml"]],
    [["test", "bad.yaml", "--ignore", "--no-fail=true"]],
    [["test", "bad.yaml", "", "-d", "", "-o", "", "-c", "", "--parser", "", "--ignore", "", "--capabilities", ""]],
    [["test", "bad.yaml", "--tls=false", "--proto-file-dirs", "a,b", "--trace=F", "--rego-version", "V1"]],
    [["test", "bad.yaml", "-p", "policy/main.rego,policy/team.rego", "-n", "main,", "-n", "[^t]*"]],
  ])("%j", async (args) => {
    expect(await policycheck(args, { cwd: folder(PROJECT) })).toMatchObject({ status: 1, stdout: FAILED });
  });

  test("a value that is another command's name is only a value", async () => {
    const cwd = folder({ test: "a: 1" });
    const run = await policycheck(["parse", "test", "--parser", "yaml", "--combine=false"], { cwd });
    expect(run).toEqual({ status: 0, stdout: '{\n  "a": 1\n}\n', stderr: "" });
  });

  test("-v alone prints the version", async () => {
    expect(await policycheck(["-v"])).toMatchObject({ status: 0, stdout: expect.stringMatching(/^policycheck \d/) });
  });

  test("a path may be a file URL", async () => {
    const cwd = folder(PROJECT);
    const run = await policycheck(["test", "bad.yaml", "-p", pathToFileURL(join(cwd, "policy")).href], { cwd });
    expect(run).toMatchObject({ status: 1, stdout: FAILED });
  });

  test.each([
    ["conftest.json", '{"output": "tap"}'],
    ["conftest.yaml", "Output: tap"],
    ["conftest.env", "output=tap"],
  ])("settings come from %s too", async (name, text) => {
    const run = await policycheck(["test", "bad.yaml"], { cwd: folder({ ...PROJECT, [name]: text }) });
    expect(run).toMatchObject({ status: 1, stdout: expect.stringContaining("not ok 1 - bad.yaml") });
  });
});

test.each(['"json:show.yaml"', '["tap", "json:show.yaml"]'])(
  "output = %s in settings writes no file",
  async (value) => {
    const cwd = folder({ ...PROJECT, "conftest.toml": `output = ${value}` });
    const run = await policycheck(["test", "bad.yaml"], { cwd });
    expect(run).toMatchObject({
      status: 3,
      stderr: expect.stringContaining("conftest.toml: output names only a format"),
    });
    expect(readFileSync(join(cwd, "show.yaml"), "utf8")).toBe(PROJECT["show.yaml"]);
  },
);

test.each([
  [["-o", "json:out", "-o", "tap:./out"], "./out: -o names this file for two formats"],
  [["-o", "json:./bad.yaml"], "bad.yaml: -o would write the report over this input"],
  [["-o", "json:policy"], "policy: cannot be written: this is a folder"],
  [["-o", "json:bad.yaml/out"], "bad.yaml/out: cannot be written: part of its path is a file"],
  [["--capabilities", "show.yaml"], "show.yaml:1: invalid JSON"],
  [["--capabilities", "policy"], "policy: this is a folder"],
  [["--capabilities", "empty.json"], "empty.json: capabilities must be a JSON object"],
])("%j is refused, naming the file", async (flags, reason) => {
  const run = await policycheck(["test", "bad.yaml", ...flags], { cwd: folder({ ...PROJECT, "empty.json": "" }) });
  expect(run).toMatchObject({ status: 3, stderr: expect.stringContaining(reason) });
});

describe("data", () => {
  const load = (files, path) =>
    policycheck(["test", "show.yaml", "-d", path], { cwd: folder({ ...PROJECT, ...files }) });

  test.each([
    [{ "d/x.yaml": "a: {b: 1}", "d/a/c/y.json": "[2]", "d/z.txt": "" }, "d", '{"b":1,"c":[2]}'],
    [{ "d/x.yaml": "- 1" }, "a:d/x.yaml", "[1]"],
    [{ "d/c/x.yml": "" }, "a.b:d", '{"b":{"c":null}}'],
    [{ "x.json": '{"a": [1.0, 1e3]}' }, "x.json,x.json", "[1.0,1e3]"],
    [{ "x.yaml": "a: {on: [NO, yes, true, 0644]}" }, "x.yaml", '{"on":["NO","yes",true,420]}'],
    [
      { "x.yaml": 'a:\n- &y say no\n- *y\n- "\\n on"\n- |\n  off\n' },
      "x.yaml",
      '["say no","say no","\\n on","off\\n"]',
    ],
    [{ "x.yaml": "# licence\n---\na: 1\n---\n" }, "x.yaml", "1"],
  ])("%j as %s", async (files, path, json) => {
    const { stdout, stderr } = await load(files, path);
    expect(stdout).toContain(`WARN - show.yaml - main - ${json}\n`);
    expect(stderr).not.toContain("document");
  });

  test("only a file's first document counts, and a notice says so", async () => {
    const { stdout, stderr } = await load({ "x.yaml": "a:\n- 1\n---\na:\n- 2\n" }, "x.yaml");
    expect(stdout).toContain("main - [1]\n");
    expect(stderr).toContain("notice: x.yaml: only the first YAML document is data");
  });

  test.each([
    ["x.yaml", "", "x.yaml: a data file must hold an object"],
    ["x.json", "", "x.json:1: invalid JSON"],
    ["x.json", "[1]", "x.json: a data file must hold an object"],
    ["x.yaml", "# one\n---\na: 1\n b: no\n", "x.yaml:4: "],
    ["x.toml", "a = 1", "x.toml: data must be a .json, .yaml or .yml file"],
  ])("%s holding %j is refused", async (name, text, reason) => {
    expect(await load({ [name]: text }, name)).toMatchObject({ status: 3, stderr: expect.stringContaining(reason) });
  });
});

describe("policies, data and settings give the same findings when saved", () => {
  const utf16 = (text) => Buffer.from(`\ufeff${text}`, "utf16le");
  const crlf = (text) => text.replaceAll("\n", "\r\n");
  const plain = (name) => name;
  const files = {
    "rules/main.rego": `# Règle
package main
two_lines := \`a
b\`
deny contains sprintf("%s %s %d", [data.greeting, data.note, count(two_lines)]) if input.bad
`,
    "values/greeting.json": '{\n"greeting": "h\\u00e9"\n}\n',
    "values/note.yaml": "# Règle\nnote: |-\n  one\n",
  };

  test.each([
    ["plainly", (text) => text, plain],
    ["with a byte-order mark", (text) => `\ufeff${text}`, plain],
    ["as UTF-16 with CRLF", (text) => utf16(crlf(text)), plain],
    ["as big-endian UTF-16", (text) => utf16(text).swap16(), plain],
    ["with CRLF", crlf, plain],
    ["with Windows-1252 comments", (text) => Buffer.from(text, "latin1"), plain],
    ["with upper-case extensions", (text) => text, (name) => name.replace(/\.\w+$/, (end) => end.toUpperCase())],
    [
      "with spaces and accents in paths",
      (text) => text,
      (name) => name.replace(/\w+/g, "$& \u00e9t\u00e9").replace(/(\.\w+) .*/, "$1"),
    ],
  ])("%s", async (_, save, rename) => {
    const settings = `# Règle\npolicy = ["${rename("rules")}"]\ndata = ["${rename("values")}"]\n`;
    const saved = Object.entries(files).map(([name, text]) => [rename(name), save(text)]);
    const cwd = folder({ ...Object.fromEntries(saved), "conftest.toml": save(settings), "bad.yaml": "bad: true" });
    expect(await policycheck(["test", "bad.yaml"], { cwd })).toMatchObject({
      status: 1,
      stdout: "FAIL - bad.yaml - main - hé one 3\n\n1 test, 0 passed, 0 warnings, 1 failure, 0 exceptions\n",
    });
  });
});

test("an empty input is checked as conftest checks it, but alone it is no pass for rules that read it", async () => {
  const cwd = folder({
    "empty.yaml": "",
    "pod.yaml": "kind: Pod",
    "kind.rego": 'package main\ndeny contains "no kind" if not input.kind',
    "job.rego": 'package main\ndeny contains "a job" if input.kind == "Job"',
    "data.rego": 'package main\ndeny contains "frozen" if data.frozen',
  });
  const status = async (...args: string[]) => {
    const run = await policycheck(["test", "empty.yaml", ...args], { cwd });
    expect(run.stderr).toContain("empty.yaml: holds no documents");
    return run.status;
  };
  expect(await status("pod.yaml", "-p", "kind.rego")).toBe(1);
  expect(await status("pod.yaml", "-p", "job.rego")).toBe(0);
  expect(await status("-p", "job.rego")).toBe(3);
  expect(await status("-p", "data.rego")).toBe(0);
});

test("a rule for a whole Azure export is refused, since it would see single resources and pass", async () => {
  const cwd = folder({
    "vms.json": JSON.stringify({
      value: [
        {
          id: "/subscriptions/1/resourceGroups/a/providers/Microsoft.Compute/virtualMachines/vm",
          name: "vm",
          type: "Microsoft.Compute/virtualMachines",
        },
      ],
    }),
    "policy/vms.rego": "package main\ndeny contains input.value[_].name",
  });
  expect(await policycheck(["test", "vms.json"], { cwd })).toMatchObject({
    status: 3,
    stderr: expect.stringContaining("read input where it has input.value[_]"),
  });
});

test.each([
  [{}, [], false],
  [{ FORCE_COLOR: "1" }, [], true],
  [{ FORCE_COLOR: "1" }, ["--no-color"], false],
  [{ FORCE_COLOR: "1", NO_COLOR: "1" }, [], false],
])("piped with %j %j, colour is %s", async (given, flags, colored) => {
  const env = { FORCE_COLOR: undefined, NO_COLOR: undefined, ...given };
  const { stdout } = await policycheck(["test", "bad.yaml", ...flags], { cwd: folder(PROJECT), env });
  expect(stdout).toContain(colored ? "\x1b[31mFAIL\x1b[0m - bad.yaml" : "FAIL - bad.yaml");
});

describe("a run that is cut short", () => {
  function start(files, args) {
    const child = spawn(process.execPath, [command, "test", "-n", "main", ...args], {
      cwd: folder({ ...PROJECT, ...files }),
    });
    let stderr = "";
    child.stderr.on("data", (text) => {
      stderr += text;
    });
    return { child, ended: once(child, "close").then(([status, signal]) => ({ status, signal, stderr })) };
  }

  test("by a closed pipe keeps its exit code and prints no error", async () => {
    const { child, ended } = start({ "many.yaml": "---\nbad: true\n".repeat(20_000) }, ["many.yaml"]);
    child.stdout.once("data", () => child.stdout.destroy());
    expect(await ended).toEqual({ status: 1, signal: null, stderr: "" });
  });

  test("by Ctrl-C ends by that signal, with no verdict and no error", async () => {
    const { child, ended } = start({}, ["-"]);
    // More than a pipe holds, so the command is at work once this is written.
    await new Promise((resolve) => child.stdin.write("# more\n".repeat(300_000), resolve));
    child.kill("SIGINT");
    expect(await ended).toEqual({ status: null, signal: "SIGINT", stderr: "" });
  });
});

describe("a bundle that has only a module", () => {
  async function check(policies) {
    const cwd = folder({ ...policies, "bad.yaml": "bad: true" });
    await policycheck(["build", "-o", "b.tar.gz"], { cwd });
    tar.extract({ file: join(cwd, "b.tar.gz"), cwd, sync: true });
    writeFileSync(join(cwd, "data.yaml"), "answer: no");
    tar.create({ file: join(cwd, "b.tar.gz"), cwd, gzip: true, sync: true }, ["policy.wasm", "data.yaml"]);
    return policycheck(["test", "bad.yaml", "-p", "b.tar.gz"], { cwd });
  }

  test("prints, and reads its data as -d does", async () => {
    const run = await check({
      "policy/a.rego": 'package main\ndeny contains data.answer if print("bad is", input.bad)',
    });
    expect(run).toMatchObject({ status: 1, stdout: expect.stringMatching(/^PRNT .*bad is true\n.*main - no\n/s) });
  });
});

test("--capabilities limits the built-ins that a policy may call", async () => {
  const cwd = folder({ ...PROJECT, "none.json": '{"builtins": [], "features": ["rego_v1"]}' });
  expect(await policycheck(["test", "bad.yaml", "--capabilities", "none.json"], { cwd })).toMatchObject({
    status: 3,
    stderr: expect.stringContaining("undefined function json.marshal"),
  });
});
