import { readFileSync } from "node:fs";
import { join } from "node:path";
import * as library from "policycheck";
import { describe, expect, test } from "vitest";
import { policycheck, root } from "../support/command.js";

// Release 0.1.0 wrote these fixtures. They are never edited: every later release must read them as they are.
const fixtures = join(root, "test", "released", "fixtures");
const cwd = join(fixtures, "0.1.0");
const surface = JSON.parse(readFileSync(join(fixtures, "0.1.0-surface.json"), "utf8"));
const INPUTS = ["k8s", "infra/plan.json"];

const FINDINGS = [
  "FAIL - infra/plan.json - main - aws_s3_bucket.logs is public",
  "EXCP - infra/plan.json - main - aws_s3_bucket.site is public",
  "EXCP - k8s/agent.yaml - main - agent is privileged",
  "EXCP - k8s/debug.yaml - main - debug is privileged",
  "EXCP - k8s/legacy.yaml - main - legacy is privileged",
  "WARN - k8s/web.yaml - main - nginx:1.27 comes from another registry",
  "FAIL - k8s/web.yaml - main - a volume is on the host",
  "FAIL - k8s/web.yaml - main - web is privileged",
  "FAIL - infra/plan.json - policycheck.checks - aws_s3_bucket.logs: tags.owner is not set (Buckets have an owner)",
];
const OUTPUT = `${FINDINGS.join("\n")}\n\n22 tests, 13 passed, 1 warning, 4 failures, 4 exceptions\n`;

describe("what 0.1.0 stored", () => {
  test("its configuration, waivers and YAML checks give the same findings", async () => {
    expect(await policycheck(["test", ...INPUTS], { cwd })).toMatchObject({ status: 1, stdout: OUTPUT });
  });

  test("its baseline accepts the files that it was written for", async () => {
    const run = await policycheck(["test", ...INPUTS, "--baseline", "baseline.json"], { cwd });
    expect(run.stdout).toContain("22 tests, 13 passed, 0 warnings, 0 failures, 9 exceptions");
    expect(run.status).toBe(0);
  });

  test("its bundle runs with its Rego, checks and data", async () => {
    const run = await policycheck(["test", ...INPUTS, "-p", "bundle.tar.gz"], { cwd });
    expect(run).toMatchObject({ status: 1, stdout: OUTPUT });
  });

  test.each([[["report.json"]], [["shard-1.json", "shard-2.json"]]])("its JSON in %s converts", async (reports) => {
    expect(await policycheck(["reformat", ...reports], { cwd })).toMatchObject({ status: 0, stdout: OUTPUT });
  });

  test("a JSON report still has every field that it wrote", async () => {
    const run = await policycheck(["test", ...INPUTS, "-o", "json"], { cwd });
    expect(JSON.parse(run.stdout)).toMatchObject(JSON.parse(readFileSync(join(cwd, "report.json"), "utf8")));
  });
});

describe("what 0.1.0 offered", () => {
  test.each(Object.entries(surface.flags))("the flags of %s", async (command, flags) => {
    const { stdout } = await policycheck([command, "--help"]);
    const listed = [...stdout.matchAll(/^ {2}(-\S.*?)(?: {2}|$)/gm)].map(([, flag]) => flag);
    expect(listed).toEqual(expect.arrayContaining(flags));
  });

  test("the library's exports and types", () => {
    expect(Object.keys(library)).toEqual(expect.arrayContaining(surface.exports));
    const declared = readFileSync(join(root, "dist", "types", "index.d.ts"), "utf8");
    const types = [.../^export \{(.*)\}/m.exec(declared)[1].matchAll(/type (\w+)/g)].map(([, name]) => name);
    expect(types).toEqual(expect.arrayContaining(surface.types));
  });

  test.each(Object.entries(surface.options))("the options of %s", async (name, options) => {
    const policy = await library.loadPolicy({ policy: ["builtin:dockerfile"] });
    const leading = {
      evaluate: ["1"],
      parse: ["1"],
      exitCode: [{}],
      checkFiles: [[]],
      checkText: [""],
      checkValue: [1],
    };
    const call = async () => ({ ...library, ...policy })[name](...(leading[name] ?? []), { unknown: true });
    const { message } = await call().catch((error) => error);
    expect(message.split("the options are: ")[1].split(", ")).toEqual(expect.arrayContaining(options));
  });

  test("the ids of the built-in rules", async () => {
    const { rules } = await library.loadPolicy({ policy: ["builtin"] });
    expect(rules.map(({ id }) => id)).toEqual(expect.arrayContaining(surface.ruleIds));
  });
});
