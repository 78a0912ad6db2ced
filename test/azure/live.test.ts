import { chmodSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { folder, policycheck, root } from "../support/command.js";

const REGO = 'package main\n\ndeny contains input.name if endswith(input.name, "1234")\n';
const CHECKS = "checks:\n  - name: owned\n    condition: [{field: tags.owner, operator: exists, value: false}]\n";
const DISKS = "// Disks are attached\n// They cost money.\nDisks | where name != '$(echo \"a\") & `b` %PATH%'";
const THROTTLED = { status: 1, stderr: 'ERROR: {"code": "RateLimiting", "message": "Please slow down"}' };

const rows = (length: number) =>
  Array.from({ length }, (_, i) => ({
    id: `/subscriptions/s1/resourceGroups/g/providers/Microsoft.A/b/r${i}`,
    name: `r${i}`,
    type: "microsoft.a/b",
    resourceGroup: "g",
    tags: i === 2001 ? null : { owner: "me" },
  }));
const reply = (data: object[], skip_token: string | null, total_records: number) => ({
  stdout: JSON.stringify({ count: data.length, data, skip_token, total_records }),
});

/** Runs `policycheck test` with nothing on PATH but the stand-in. */
async function run(args: string[], script: object, files: Record<string, string> = { "policy/main.rego": REGO }) {
  const cwd = folder({
    ...files,
    "bin/az": `#!/bin/sh\nexec "${process.execPath}" "${join(root, "test/azure/stand-in-az.mjs")}" "$@"\n`,
    "script.json": JSON.stringify(script),
    "calls.jsonl": "",
  });
  chmodSync(join(cwd, "bin/az"), 0o755);
  const result = await policycheck(["test", ...args], { cwd, env: { PATH: join(cwd, "bin"), STAND_IN_AZ: cwd } });
  const log = readFileSync(join(cwd, "calls.jsonl"), "utf8").split("\n").slice(0, -1);
  return { ...result, calls: log.map((line): string[] => JSON.parse(line)) };
}

describe.skipIf(process.platform === "win32")("--azure", () => {
  test("reads every page once, for Rego and YAML checks alike", async () => {
    const { status, stdout, stderr, calls } = await run(
      ["--azure", "--subscription", "S1,s2"],
      { tables: { Resources: rows(2100) } },
      { "policy/main.rego": REGO, "policy/checks.yaml": CHECKS },
    );
    expect(status).toBe(1);
    expect(stdout).toContain("FAIL - azure - main - r1234\n");
    expect(stdout).toContain("g/r2001: tags.owner is not set");
    expect(stdout).toContain("4200 tests, 4198 passed");
    expect(stderr.trim().split("\n")).toEqual([expect.stringContaining("no resources for the subscription s2")]);
    expect(calls.map((args) => args.slice(-3))).toEqual(Array(3).fill(["--subscriptions", "S1", "s2"]));
  });

  test("asks for fewer rows when a page is too large, and keeps to that size", async () => {
    const tooLarge = {
      status: 1,
      stderr: 'ERROR: {"code": "BadRequest", "details": [{"code": "ResponsePayloadTooLarge"}]}',
    };
    const { stdout, calls } = await run(["--azure"], {
      tables: { Resources: rows(1200) },
      mishaps: [tooLarge, {}, tooLarge],
    });
    expect(calls.map((args) => args[args.indexOf("--first") + 1])).toEqual(["1000", "500", "500", "250", "250", "250"]);
    expect(stdout).toContain("1200 tests, 1200 passed");
  });

  test("tries again when throttled", async () => {
    const { status, calls } = await run(["--azure"], { tables: { Resources: rows(1) }, mishaps: [THROTTLED] });
    expect([status, calls.length]).toEqual([0, 2]);
  });

  test.each([
    [[{ status: 2, stderr: "ERROR: 'graph' is misspelled or not recognized by the system." }], "az extension add"],
    [[{ status: 1, stderr: "ERROR: Please run 'az login' to setup account." }], "not logged in"],
    [[{ status: 1, stderr: 'ERROR: {"code": "AccessDenied"}' }], "Reader role"],
    [[{ status: 1, stderr: "ERROR: something new" }], "something new"],
    [[{ stdout: "" }], "did not print Resource Graph rows"],
    [[{ stdout: "Count  Data" }], "did not print Resource Graph rows"],
    [[reply([], null, 0)], "returned no resources"],
    [[{ stdout: JSON.stringify(rows(1000)) }], "az extension update"],
    [[{ stderr: "WARNING: Only the first 1000 subscriptions were included" }], "name fewer with --subscription"],
    [[reply(rows(1), "t", 2), reply(rows(1), null, 2)], "1 of 2 rows"],
    [[reply(rows(1), "t", 2), reply(rows(1), "t", 2)], "the same page twice"],
  ])("what cannot be read whole exits 3: %#", async (mishaps, cause) => {
    const { status, stderr } = await run(["--azure", "--no-fail"], { tables: { Resources: rows(1) }, mishaps });
    expect(stderr).toContain(cause);
    expect(status).toBe(3);
  });

  test("says when az is missing", async () => {
    const cwd = folder({ "policy/main.rego": REGO });
    const { status, stderr } = await policycheck(["test", "--azure"], { cwd, env: { PATH: cwd } });
    expect([status, stderr]).toEqual([3, expect.stringContaining("(az) is not on PATH")]);
  });

  test.each([
    [["--subscription", "s1"], "needs --azure"],
    [["--azure", "--subscription=--debug"], "not a subscription id"],
    [["--azure", "."], "not both"],
  ])("%j is refused", async (args, reason) => {
    expect(await run(args, {})).toMatchObject({ status: 3, stderr: expect.stringContaining(reason), calls: [] });
  });

  test("each row of a .kql check is a finding, and no rows pass", async () => {
    const { status, stdout, calls } = await run(
      ["--azure", "-o", "json"],
      { tables: { Disks: [{ ...rows(1)[0], tags: undefined }], None: [] } },
      { "policy/disks.kql": DISKS, "policy/none.kql": "None" },
    );
    expect(status).toBe(1);
    expect(JSON.parse(stdout)).toMatchObject([
      { filename: "policy/disks.kql", failures: [{ msg: 'g/r0: type is "microsoft.a/b" (Disks are attached)' }] },
      { filename: "policy/none.kql", successes: 1 },
    ]);
    expect(calls.map((args) => args[3])).toEqual([DISKS, "None"]);
  });

  test("a .kql check of many pages is put in order", async () => {
    const { stdout } = await run(["--azure"], { tables: { Disks: rows(1500) } }, { "policy/disks.kql": DISKS });
    expect(new Set(stdout.match(/g\/r\d+:/g)).size).toBe(1500);
  });

  test("a .kql check that fails or is cut short is an error, and the others still run", async () => {
    const tables = { Disks: rows(1), Names: rows(1001).map(({ name }) => ({ name })) };
    const queries = { a: "Wrong", b: "Names", c: "// nothing", d: "@file", e: DISKS };
    const files = Object.fromEntries(Object.entries(queries).map(([name, text]) => [`policy/${name}.kql`, text]));
    const { status, stdout, stderr } = await run(["--azure"], { tables }, files);
    expect(status).toBe(3);
    expect(stderr).toMatch(/a\.kql.*InvalidQuery.*b\.kql.*only part.*c\.kql.*no query.*d\.kql.*would not read/s);
    expect(stdout).toContain("(Disks are attached)");
  });

  test("a .kql check is never skipped in silence", async () => {
    const files = { "policy/main.rego": REGO, "policy/disks.kql": DISKS, "a.json": "{}" };
    const stderr = expect.stringContaining("policy/disks.kql: this check did not run");
    expect(await run(["a.json"], {}, files)).toMatchObject({ status: 0, stderr, calls: [] });
    expect(await run(["a.json", "-p", "policy/main.rego,policy/disks.kql"], {}, files)).toMatchObject({
      status: 3,
      stderr,
    });
    expect(await run(["a.json"], {}, { "policy/disks.kql": DISKS, "a.json": "{}" })).toMatchObject({
      status: 3,
      stderr,
    });
  });

  test("a waiver covers a row, and a bundle carries the query", async () => {
    const waiver = `{rule: disks, resource: ${rows(1)[0]?.id}, reason: spare}`;
    const cwd = folder({ "policy/disks.kql": DISKS });
    await policycheck(["build", "-o", "bundle.tar.gz"], { cwd });
    const { status, stdout } = await run(
      ["--azure", "-p", join(cwd, "bundle.tar.gz")],
      { tables: { Disks: rows(1) } },
      { "policycheck.yaml": `version: 1\nwaivers: [${waiver}]\n` },
    );
    expect([status, stdout]).toEqual([0, expect.stringContaining("1 exception")]);
  });
});
