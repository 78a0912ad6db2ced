import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { check, exitCode } from "policycheck";
import { describe, expect, test } from "vitest";
import { folder, policycheck } from "../support/command.js";
import { BAD_POD, CONFIG_MAP, checkFolder, GOOD_POD, OWN_POLICY } from "./support.js";

const withLinks = test.skipIf(process.platform === "win32");

describe("entries of the configuration", () => {
  const project = (files, others = {}) =>
    folder({
      "policycheck.yaml": `version: 1\npolicies:\n  - {policy: "builtin:dockerfile"}\n  - {policy: strict, files: ${files}}\n`,
      "strict/main.rego": OWN_POLICY,
      Dockerfile: "FROM debian:12\nUSER 1\n",
      "k8s/base/a.yaml": BAD_POD,
      ...others,
    });
  const aboutEntries = ({ notices }) => notices.filter((notice) => notice.startsWith("policycheck.yaml"));

  test("one that matches nothing is named by a run that could have used it", async () => {
    const cwd = project("k8s/prdo");
    expect(aboutEntries(await check({ cwd }))).toEqual([
      "policycheck.yaml:4: no file matches k8s/prdo, so this entry's policies did not run",
    ]);
    expect(aboutEntries(await check({ cwd, paths: ["Dockerfile"] }))).toEqual([]);
  });

  test("a misspelt folder is named even beside one that matches, and a glob is not", async () => {
    const report = await check({ cwd: project('[k8s/base, k8s/prdo, "**/*.yml"]') });
    expect(aboutEntries(report)).toEqual(["policycheck.yaml:4: no file matches k8s/prdo"]);
  });

  withLinks.each([
    ["../base/a.yaml", "k8s/prod/a.yaml"],
    ["../base", "k8s/prod/all"],
  ])("one covers a file that a link to %s leads to", async (target, link) => {
    const cwd = project("k8s/prod");
    mkdirSync(join(cwd, "k8s", "prod"));
    symlinkSync(target, join(cwd, link));
    for (const paths of [["k8s"], ["k8s/prod"]]) expect(exitCode(await check({ cwd, paths }))).toBe(1);
  });

  test("those with files are said not to apply to standard input, until it has a name", async () => {
    const options = { cwd: project("k8s"), paths: ["-"], stdin: BAD_POD };
    expect(aboutEntries(await check(options))).toEqual([expect.stringContaining("--stdin-filename")]);
    const named = await check({ ...options, stdinFilename: "k8s/a.yaml" });
    expect([exitCode(named), aboutEntries(named)]).toEqual([1, []]);
  });
});

describe("Rego", () => {
  const run = (text, options) =>
    checkFolder({ "a.yaml": BAD_POD }, { policy: [], modules: { "main.rego": `package main\n\n${text}` }, ...options });
  const COMBINED = 'deny contains "pod" if input[_].contents.kind == "Pod"\n';

  test("an invalid literal pattern and a misspelt member of a library are named", async () => {
    const { notices } = await run(`import data.policycheck.kubernetes as k8s
pattern := \`[a-\`
deny contains "1" if regex.match("(nginx", input.kind)
deny contains "2" if regex.replace(lower(input.kind), pattern, "") == "x"
deny contains "3" if regex.match(\`^(a|b)\\d$\`, input.kind) # regex.match("(", k8s.comment)
deny contains "k8s.text" if k8s.container[_].name == "x"
deny contains "5" if data.policycheck.kuberentes.pods[_]
deny contains "6" if k8s.containers[_].value.never == data.policycheck.settings.mine
matches(pattern) if regex.match(pattern, "x")
deny contains "7" if {
	some k8s in input.items
	k8s.own
}
`);
    expect(notices).toEqual([
      expect.stringMatching(/^main\.rego:5: this regular expression is not valid/),
      expect.stringMatching(/^main\.rego:6: this regular expression is not valid/),
      expect.stringMatching(/^main\.rego:8: the policy reads data\.policycheck\.kubernetes\.container,/),
      expect.stringMatching(/^main\.rego:9: the policy reads data\.policycheck\.kuberentes,/),
    ]);
  });

  test("rules for --combine are an error without it, also through a helper", async () => {
    const policy = 'kinds contains file.contents.kind if some file in input\n\ndeny contains "pod" if "Pod" in kinds\n';
    expect((await run(policy)).errors).toMatchObject([
      { file: "main.rego", line: 5, message: expect.stringContaining("without --combine") },
    ]);
    expect(exitCode(await run(policy, { combine: true }))).toBe(1);
  });

  test("one such rule among others is a notice", async () => {
    const report = await run(`${COMBINED}\ndeny contains "never" if input.kind == "Never"\n`);
    expect(report).toMatchObject({
      errors: [],
      notices: [expect.stringMatching(/^main\.rego:3: .* without --combine/)],
    });
  });

  test("build names a rule that it leaves out", async () => {
    const cwd = folder({
      "policy/main.rego": OWN_POLICY,
      "policy/load_test.rego": 'package main\n\ndeny contains "slow" if input.slow\n',
    });
    const built = await policycheck(["build"], { cwd });
    expect(built).toMatchObject({
      status: 0,
      stderr: expect.stringContaining("policy/load_test.rego:3: main.deny is left out of the bundle"),
    });
  });

  withLinks("a link among the policies that leads nowhere is an error, unless it is plainly no policy", async () => {
    const cwd = folder({ "policy/main.rego": OWN_POLICY, "a.yaml": GOOD_POD });
    symlinkSync("../absent", join(cwd, "policy", "README.md"));
    symlinkSync("someone@host.1", join(cwd, "policy", ".#main.rego"));
    expect(exitCode(await check({ cwd, paths: ["a.yaml"] }))).toBe(0);
    symlinkSync("../absent", join(cwd, "policy", "shared-1.2"));
    await expect(check({ cwd, paths: ["a.yaml"] })).rejects.toThrow(
      "policy/shared-1.2: this symbolic link leads nowhere",
    );
  });
});

describe("YAML checks", () => {
  const checks = (field, type = "Pod") =>
    `checks:\n  - name: Not privileged\n    scope: {resourceType: ${type}}\n    condition:\n      - {field: "${field}", operator: equals, value: true}\n`;
  const FIELD = "spec.containers[*].securityContext.privileged";
  const run = (text, options) =>
    checkFolder({ "c.yaml": text, "a.yaml": GOOD_POD }, { policy: ["c.yaml"], paths: ["a.yaml"], ...options });

  test.each([FIELD.replace("privileged", "priviledged"), `input.${FIELD}`, `$.${FIELD}`, "httpOnly"])(
    "a field that no resource has is named: %s",
    async (field) => {
      expect((await run(checks(field))).notices).toEqual([expect.stringContaining(`has the field ${field};`)]);
    },
  );

  test("a field that a resource has is not, though it is false", async () => {
    expect((await run(checks(FIELD))).notices).toEqual([]);
  });

  test("checks that all match nothing have checked nothing", async () => {
    const report = await run(checks(FIELD, "Pods"));
    expect(report).toMatchObject({
      errors: [{ message: expect.stringContaining("nothing was checked") }],
      account: { unchecked: ["a.yaml"] },
    });
    expect(report.notices).toContainEqual(expect.stringContaining("no resource with resourceType Pods"));
    expect(exitCode(await run(checks(FIELD, "Pods"), { allowUnmatched: true }))).toBe(0);
  });

  test("a file of checks that does not parse is an error, also in a folder", async () => {
    const files = { "policy/c.yaml": checks(FIELD).replace("checks:", "checks"), "policy/main.rego": OWN_POLICY };
    await expect(checkFolder(files, { policy: ["policy"] })).rejects.toThrow(/^policy\/c\.yaml:\d+: invalid YAML/);
  });
});

describe("settings", () => {
  test("an unknown key in conftest.toml is named", async () => {
    const { notices } = await checkFolder({
      "conftest.toml": "fail_on_warn = true\nno-color = true\n",
      "a.yaml": CONFIG_MAP,
    });
    expect(notices).toEqual([
      "conftest.toml: fail_on_warn is not one of conftest's settings, and has no effect; did you mean fail-on-warn?",
    ]);
  });

  test.each(["setting", "kubernetes"])(
    "the key %s beside the packs' settings fails their settings rule",
    async (key) => {
      const report = await checkFolder(
        { "s.json": `{"policycheck": {"${key}": {}}}`, "a.yaml": CONFIG_MAP },
        { data: ["s.json"], paths: ["a.yaml"] },
      );
      expect(report.results[0].findings).toMatchObject([
        { level: "failure", message: `policycheck: expected settings, found "${key}"` },
      ]);
    },
  );
});
