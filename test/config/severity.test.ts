import { type CheckOptions, check, exitCode, formatReport, loadPolicy, type Report } from "policycheck";
import { expect, test } from "vitest";
import { folder, policycheck } from "../support/command.js";

const rule = (head: string, id: string, severity?: string) =>
  `# METADATA\n# custom: ${JSON.stringify({ id, severity })}\n${head} contains "${id}" if input.kind\n`;
const POLICY = `package main\n\n${[
  rule("deny", "pod.high", "high"),
  rule("deny", "pod.low", "low"),
  rule("deny", "unrated"),
  rule("warn", "pod.advice", "critical"),
].join("\n")}`;

const project = (settings = "") =>
  folder({
    "policy/main.rego": POLICY,
    "a.yaml": "apiVersion: v1\nkind: Pod\nmetadata: {name: a}\n",
    "policycheck.yaml": `version: 1\n${settings}\n`,
  });
const run = (settings: string, options: CheckOptions = {}) => check({ cwd: project(settings), ...options });
const levels = ({ results }: Report) =>
  Object.fromEntries(results.flatMap(({ findings }) => findings.map(({ message, level }) => [message, level])));
const AS_WRITTEN = { "pod.high": "failure", "pod.low": "failure", unrated: "failure", "pod.advice": "warning" };

test.each([
  ["failOn: low", {}],
  ["failOn: high", { "pod.low": "warning" }],
  ["failOn: critical", { "pod.low": "warning", "pod.high": "warning" }],
  ["rules: {pod.advice: fail, unrated: warn}", { "pod.advice": "failure", unrated: "warning" }],
  ["rules: {pod.low: off}", { "pod.low": undefined }],
  ['rules: {pod.low: fail, "pod.*": warn, "*": "off"}', { "pod.high": "warning", unrated: undefined }],
  ["failOn: high\nrules: {pod.low: critical, unrated: info}", { unrated: "warning" }],
  ["failOn: critical\nrules: {pod.low: fail}", { "pod.high": "warning" }],
])("%j", async (settings, changes) => {
  expect(levels(await run(settings))).toEqual({ ...AS_WRITTEN, ...changes });
});

test("--fail-on wins over the configuration, and sets the exit code", async () => {
  const cwd = project("failOn: low\nrules: {unrated: low}");
  const status = async (...args: string[]) => (await policycheck(["test", ...args], { cwd })).status;
  expect([await status(), await status("--fail-on", "critical"), await status("--fail-on", "grave")]).toEqual([
    1, 0, 3,
  ]);
});

test("reports say what was turned off, and show another severity", async () => {
  const cwd = project("rules: {pod.low: off, unrated: medium}");
  const report = await check({ cwd });
  expect(report).toMatchObject({ off: ["pod.low"], notices: ["turned off under rules: pod.low"] });
  expect(report.rules.map(({ id, severity }) => `${id} ${severity}`)).toContain("unrated medium");
  for (const format of ["pretty", "markdown", "html"] as const)
    expect(formatReport(format, report)).toMatch(/Turned off.*pod\\?\.low/s);
  const stdin = formatReport("json", report);
  expect((await policycheck(["reformat", "-o", "pretty"], { stdin })).stdout).toContain("1 rule turned off");
});

test("with every rule off, nothing was checked", async () => {
  expect(exitCode(await run('rules: {"*": off}'))).toBe(3);
});

test("a file whose pack is off is unchecked", async () => {
  const cwd = folder({
    "a.yaml": "apiVersion: v1\nkind: Pod\nmetadata: {name: a}\n",
    Dockerfile: "FROM a:1\nUSER 1\n",
  });
  const { account } = await check({ cwd, policy: ["builtin"], rules: { "kubernetes.*": "off" } });
  expect(account).toMatchObject({ checked: ["Dockerfile"], unchecked: ["a.yaml"] });
});

test("a setting that matches no rule is named, and a waiver of a rule that is off is not", async () => {
  const { notices } = await run(
    "rules: {pod.lwo: warn, unrated: off}\nwaivers: [{rule: unrated, path: a.yaml, reason: r}]",
  );
  expect(notices).toEqual(["turned off under rules: unrated", "pod.lwo under rules matches no rule"]);
});

test("a wrong setting is refused", async () => {
  await expect(run("rules:\n  pod.low: on")).rejects.toThrow(
    /policycheck.yaml:3: .* must be one of off, dryrun, warn, fail, critical/,
  );
  await expect(loadPolicy({ rules: { a: "never" as never } })).rejects.toThrow(
    "the rules option must be an object whose",
  );
  await expect(loadPolicy({ failOn: "grave" as never })).rejects.toThrow("the failOn option must be one of critical");
});

test("entries that share a policy keep their own files and data", async () => {
  const cwd = folder({
    "policy/main.rego": 'package main\ndeny contains sprintf("%s for %s", [input.name, data.team]) if true\n',
    ...Object.fromEntries(["a", "b", "c", "ab"].map((name) => [`k8s/${name}/x.yaml`, `name: ${name}`])),
    "one.json": '{"team": "one"}',
    "two.json": '{"team": "two"}',
    "policycheck.yaml": `version: 1
policies:
  - {files: k8s/a, policy: policy, data: one.json}
  - {files: [k8s/b, "**/b/*.yaml"], policy: policy, data: two.json}
  - {files: "k8s/c/*", policy: policy, data: one.json}
`,
  });
  const { results } = await check({ cwd, paths: ["k8s"] });
  expect(results.flatMap(({ findings }) => findings.map(({ message }) => message))).toEqual([
    "a for one",
    "b for two",
    "c for one",
  ]);
});
