import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { load } from "js-yaml";
import { check, formatReport, PolicycheckError } from "policycheck";
import { describe, expect, test } from "vitest";
import { policycheck, root } from "../support/command.js";

const scenarios = join(root, "test", "scenarios");

const list = (short) => ({ type: "string", multiple: true, ...(short && { short }) });
const TEXT = { type: "string" };
const SWITCH = { type: "boolean" };
const FLAGS = {
  policy: list("p"),
  data: list("d"),
  namespace: list("n"),
  update: list("u"),
  "config-file": { ...TEXT, short: "c" },
  ...Object.fromEntries(["ignore", "parser", "rego-version", "stdin-filename", "timeout"].map((name) => [name, TEXT])),
  ...Object.fromEntries(
    ["all-namespaces", "allow-unmatched", "combine", "show-builtin-errors", "strict"].map((name) => [name, SWITCH]),
  ),
};
/** These flags act on the finished report, so `check` has no option for them. */
const REPORT_FLAGS = /^--(fail-on-warn|no-fail|quiet|suppress-exceptions)\b/;

function optionsOf(args) {
  const plain = args.flatMap((arg) => arg.replace(/=true$/, "").split(/(?<=^-\w)=/));
  const { values, positionals } = parseArgs({ args: plain, options: FLAGS, allowPositionals: true, strict: false });
  const { namespace, timeout, ...others } = values;
  const named = Object.entries(others).map(([flag, value]) => [
    flag.replace(/-(.)/g, (_, letter) => letter.toUpperCase()),
    Array.isArray(value) ? value.flatMap((item) => item.split(",")) : value,
  ]);
  return {
    ...Object.fromEntries(named),
    paths: positionals.length > 0 ? positionals : undefined,
    namespaces: namespace?.flatMap((item) => item.split(",")),
    timeout: timeout && Number.parseInt(timeout, 10) * (timeout.endsWith("ms") ? 1 : 1000),
  };
}

describe.each(readdirSync(scenarios))("%s", (name) => {
  const cwd = join(scenarios, name);
  const steps = load(readFileSync(join(cwd, "scenario.yaml"), "utf8")).filter(({ args }) => args.startsWith("test"));
  for (const { name: title, args, stdin = "", env } of steps) {
    test(title, async () => {
      // A switch's value is command-line syntax, which a program has no way to get wrong.
      const given = args
        .replace(/ (-o|--output) \S+/g, "")
        .replace("=maybe", "")
        .split(" ")
        .slice(1)
        .filter((arg) => !REPORT_FLAGS.test(arg));
      const run = await policycheck(["test", ...given, "-o", "json"], { cwd, stdin, env });
      const report = await check({ ...optionsOf(given), cwd, stdin, env, formats: ["json"] }).catch((error) => error);
      if (report instanceof Error) {
        expect(report).toBeInstanceOf(PolicycheckError);
        expect([run.status, JSON.parse(run.stdout)[0].failures.length]).toEqual([3, 1]);
        expect(run.stderr).toContain(report.message.startsWith("unknown option") ? "unknown option" : report.message);
        return;
      }
      expect(formatReport("json", report)).toBe(run.stdout);
      expect(report.notices).toEqual([...run.stderr.matchAll(/^notice: (.*)/gm)].map(([, notice]) => notice));
    });
  }
});
