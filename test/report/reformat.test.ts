import { readFileSync } from "node:fs";
import { join } from "node:path";
import { type FormatName, formatReport, type Report } from "policycheck";
import { describe, expect, test } from "vitest";
import { folder, policycheck } from "../support/command.js";
import { filledWith, finding, formats, incomplete, lines, mixed, privileged, reportOf, tests } from "./sample.js";

const { version } = JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8"));
const json = (report: Report) => formatReport("json", report);

/** Runs the command once, and reads back what it wrote in each format. */
async function inFormats(args: string[], cwd: string, wanted: readonly FormatName[] = formats) {
  const run = await policycheck([...args, ...wanted.flatMap((format) => ["-o", `${format}:out/${format}`])], { cwd });
  const written = wanted.map((format) => [format, readFileSync(join(cwd, "out", format), "utf8")]);
  return { ...run, written: Object.fromEntries(written) };
}

const shard = (index: number, count: number, changes: Partial<Report> = {}) =>
  json({ ...mixed, results: [], shard: { index, count }, ...changes });

test.each([
  ["findings of several levels", mixed, {}],
  ["an error", incomplete, {}],
  ["policy tests", tests, { verify: true }],
  ["awkward text in every field", filledWith('a\n"##[b]" \x1b <é😀>'), {}],
  [
    "a definition that differs from its listed rule",
    reportOf([finding({ rule: { ...privileged, title: "Other", helpUrl: undefined } })]),
    {},
  ],
  ["a rule that is not listed", reportOf([finding({ action: "deny" })], { rules: [] }), {}],
])("JSON keeps all that any format shows of %s", async (_, report, options) => {
  const { written } = await inFormats(["reformat", "in.json"], folder({ "in.json": json(report) }));
  for (const format of formats) expect(written[format]).toBe(formatReport(format, report, { version, ...options }));
});

describe("merging", () => {
  const policy = `package main

deny contains {"msg": sprintf("%s is open", [input.metadata.name]), "id": 9007199254740993, "score": 7.50} if input.open

warn contains "no owner" if not input.owner
`;
  const pod = (name: string, rest: string) =>
    `apiVersion: v1\nkind: Pod\nmetadata:\n  name: ${name}\n  namespace: ns-${name}\n${rest}\n`;

  test("gives byte for byte the report of one run", async () => {
    const cwd = folder({
      "policy/main.rego": policy,
      "policy/other.rego": 'package other\n\ndeny contains "not owned" if not input.owner\n',
      "a.yaml": pod("a", "open: true"),
      "b.yaml": pod("b", "owner: me"),
      "c.yaml": "a: [",
      "d.yaml": pod("d", "open: true\nowner: me"),
    });
    const unframed = formats.filter((format) => format !== "pretty" && format !== "html");
    const check = ["test", "--all-namespaces"];
    const whole = await inFormats([...check, "a.yaml", "b.yaml", "c.yaml", "d.yaml"], cwd, unframed);
    await policycheck([...check, "b.yaml", "d.yaml", "-o", "json:1.json"], { cwd });
    await policycheck([...check, "a.yaml", "c.yaml", "-o", "json:2.json"], { cwd });
    const merged = await inFormats(["reformat", "1.json", "2.json"], cwd, unframed);

    expect(whole.written.stdout).toContain("FAIL - d.yaml - main - d is open");
    expect(merged.written.json).toContain('"id": 9007199254740993');
    expect(merged.written).toEqual(whole.written);
    expect(merged).toMatchObject({ status: 3, stderr: expect.stringContaining("error: c.yaml:1") });
  });

  test("accepts all the shards in any order, one of them without files", async () => {
    const [db, web] = mixed.results.map((result) => ({ results: [result] }));
    const cwd = folder({ "1": shard(1, 3, web), "2": shard(2, 3), "3": shard(3, 3, db) });
    expect(await policycheck(["reformat", "2", "1", "3", "-o", "json"], { cwd })).toEqual({
      status: 0,
      stdout: json(mixed),
      stderr: "",
    });
  });

  test.each([
    [["1", "3"], "shard 2/3 is missing from the merged reports"],
    [["1", "1", "2", "3"], "shard 2/3 is missing from the merged reports, or another shard was given twice"],
  ])("refuses to pass shards %j", async (files, message) => {
    const cwd = folder({ "1": shard(1, 3), "2": shard(2, 3), "3": shard(3, 3) });
    const { status, stdout } = await policycheck(["reformat", ...files, "-o", "github"], { cwd });
    expect(stdout).toContain(`::error::could not check: ${message}\n`);
    expect(status).toBe(3);
  });

  test("says so when given one shard alone", async () => {
    expect(await policycheck(["reformat"], { stdin: shard(2, 3) })).toMatchObject({
      status: 0,
      stderr: "notice: this is only shard 2/3 of a run\n",
    });
  });
});

describe("conftest's JSON", () => {
  const stdin = JSON.stringify([
    { filename: "b.yaml", namespace: "main", successes: 1, warnings: null },
    {
      filename: "a.yaml",
      namespace: "main",
      successes: 0,
      warnings: [{ msg: "old" }],
      failures: [{ msg: "bad", loc: { line: 3 }, metadata: { query: "data.main.deny_root" } }],
    },
  ]);

  test("is read from standard input, in its own order, and exits 0 despite failures", async () => {
    expect(await policycheck(["reformat", "-o", "tap"], { stdin })).toEqual({
      status: 0,
      stdout: lines(
        "1..3",
        "# successes",
        "ok 1 - b.yaml - main - SUCCESS",
        "not ok 2 - a.yaml - main - bad",
        "# warnings",
        "not ok 3 - a.yaml - main - old",
      ),
      stderr: "",
    });
  });

  test("names rules by their query, also when PowerShell saved it as UTF-16", async () => {
    const { stdout } = await policycheck(["reformat", "-o", "gitlab"], {
      stdin: Buffer.from(`\ufeff${stdin}`, "utf16le"),
    });
    expect(JSON.parse(stdout)).toMatchObject([
      { check_name: "main.deny_root", location: { path: "a.yaml", lines: { begin: 3 } } },
      { check_name: "main.warn" },
    ]);
  });
});

test.each([
  ["", /in\.json: not a report .*: it is empty/],
  ['[{"filename": "a",\n"succ', /in\.json:2: invalid JSON/],
  ['{"runs": []}', /it must be a list of results/],
  ['[{"kind": "Pod"}]', /\[0\] has no "filename"/],
  ['[{"filename": "a", "failures": [{"msg": 1}]}]', /\[0\]\.failures\[0\]\.msg must be a string/],
  ['[{"filename": "a", "successes": -1}]', /\[0\]\.successes must be a whole number/],
  ['[{"filename": "a", "policycheck": {"version": 2}}]', /format version 2: upgrade policycheck/],
])("refuses %j", async (content, message) => {
  const run = await policycheck(["reformat", "in.json"], { cwd: folder({ "in.json": content }) });
  expect(run).toEqual({ status: 3, stdout: "", stderr: expect.stringMatching(message) });
});
