import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { check, POLICY, pod } from "../support/adoption.js";
import { folder, policycheck } from "../support/command.js";

const TOGETHER = `package counts
deny contains sprintf("%d files, over %d", [count(input), data.limits.files]) if count(input) > data.limits.files
`;

const project = () =>
  folder({
    "policy/main.rego": POLICY,
    "together/counts.rego": TOGETHER,
    "together/other.rego": 'package other\ndeny contains "other" if count(input) > 0\n',
    "ci/limits.yaml": "files: 1\n",
    "k8s/a.yaml": pod("a", "a"),
    "k8s/.hidden/b.yaml": pod("b", "b"),
    "k8s/chart/broken.yaml": "{{ .Values }}: [",
    "k8s/chart/values.cue": "a: 1",
    "stray.yaml": pod("s", "s"),
    "policycheck.yaml": `version: 1
policies:
  - files: k8s/**/*.yaml
    policy: policy
  - files: [./k8s/]
    policy: [together]
    namespaces: counts
    data: limits:ci/limits.yaml
    combine: true
ignore: [ci, "**/chart"]
`,
  });

test("each entry checks its own files, and a file that has no entry is named", async () => {
  expect(await check(project())).toMatchObject({
    status: 1,
    lines: [
      "FAIL - Combined - counts - 2 files, over 1",
      "FAIL - k8s/.hidden/b.yaml - b is privileged",
      "FAIL - k8s/a.yaml - a is privileged",
    ],
    stderr:
      "notice: not checked, since no policies apply: stray.yaml; add it to an entry's files, or to ignore, in policycheck.yaml\n",
  });
});

test("paths start from the configuration's folder", async () => {
  const { lines } = await check(join(project(), "k8s"), "--config", "../policycheck.yaml");
  expect(lines).toEqual([
    "FAIL - Combined - counts - 2 files, over 1",
    "FAIL - .hidden/b.yaml - b is privileged",
    "FAIL - a.yaml - a is privileged",
  ]);
});

test("a named file with no entry, or a run that checks nothing, is an error unless that is allowed", async () => {
  const cwd = project();
  writeFileSync(join(cwd, "Dockerfile.ci"), "FROM scratch\n");
  for (const [args, status, said] of [
    ["stray.yaml k8s/a.yaml", 3, "error: stray.yaml: no policies apply to this file"],
    ["stray.yaml --allow-unmatched", 0, "no policies apply: stray.yaml"],
    ["k8s/chart", 3, "error: nothing was checked: every file is ignored"],
    ["ci/limits.yaml policycheck.yaml --allow-unmatched", 0, "notice: nothing was checked"],
    ["ci/missing.yaml --allow-unmatched", 3, "no such file"],
    ["stray.yaml -p builtin:dockerfile", 3, "no rule is for them\n"],
    ["stray.yaml Dockerfile.ci -p builtin:dockerfile --no-fail", 0, "no rule is for them: stray.yaml\n"],
  ] as const) {
    expect(await check(cwd, ...args.split(" ")), args).toMatchObject({ status, stderr: expect.stringContaining(said) });
  }
});

test("a configuration in a legacy code page is read with a notice", async () => {
  const cwd = folder({
    "policycheck.yaml": Buffer.from("version: 1 # café", "latin1"),
    "policy/main.rego": POLICY,
    "a.yaml": pod("a"),
  });
  expect((await check(cwd)).stderr).toContain("notice: policycheck.yaml: not valid UTF-8");
});

test("standard input goes by its given name, to every entry that covers it", async () => {
  const options = { cwd: project(), stdin: `${pod("a", "a")}---\n${pod("b")}` };
  expect(await policycheck(["test", "-"], options)).toMatchObject({
    status: 3,
    stderr: expect.stringContaining("--stdin-filename"),
  });
  const { stdout } = await policycheck(["test", "-", "--stdin-filename", "k8s/in.yaml"], options);
  expect(stdout).toMatch(/2 files, over 1.*a is privileged/s);
});

test("-p replaces the entries and keeps the rest; --no-config drops all", async () => {
  const cwd = project();
  const replaced = await check(cwd, "-p", "policy");
  expect(replaced).toMatchObject({ status: 1, stderr: "" });
  expect(replaced.lines.map((line) => line.split(" - ")[1])).toEqual([
    "k8s/.hidden/b.yaml",
    "k8s/a.yaml",
    "stray.yaml",
  ]);
  expect((await check(cwd, "--no-config")).stderr).toContain("error: k8s/chart/broken.yaml");
});

const waiver = (fields: string) => `version: 1\nwaivers:\n  - rule: r\n    ${fields.replaceAll("; ", "\n    ")}\n`;

test.each([
  ["", 'the configuration has no version; start the file with "version: 1"'],
  ["version: 2", ":1: version must be the number 1"],
  ["version: 1\n---\nignore: a", "expected one document"],
  ["version: 1\nignore: [", ":2: invalid YAML"],
  ["version: 1\nwaiver: []", ':2: the configuration has the unknown key "waiver"; use version, policies, ignore'],
  ["version: 1\nignore: a\nignore: b", ":3: this key repeats an earlier one"],
  ["version: 1\npolicies: []", ":2: policies is empty"],
  ["version: 1\npolicies:\n  - files: a", ":3: policies[0] has no policy"],
  ["version: 1\npolicies:\n  - policy: p\n    files: ['!a']", ':4: policies[0].files[0] cannot start with "!"'],
  ["version: 1\npolicies:\n  - policy: p\n    parser: yml", ':4: unknown parser "yml"'],
  [waiver("path: a"), ":3: waivers[0] has no reason; say why"],
  [waiver("reason: why"), ":3: waivers[0] covers nothing; give it a resource, a path or a message"],
  [waiver("path: a; reason: 12"), ":5: waivers[0].reason must be text; put it in quotes"],
  [waiver("path: a; reason: why; expires: 01/02/2030"), ":6: waivers[0].expires must be a date"],
  [waiver("path: a; reason: why; expires: 2030-02-30"), ":6: waivers[0].expires must be a date"],
])("%j is refused", async (text, problem) => {
  const run = await check(folder({ "policycheck.yaml": text, "a.yaml": pod("a") }));
  expect(run).toMatchObject({ status: 3, stdout: "", stderr: expect.stringContaining(problem) });
  expect(run.stderr).toMatch(/^error: policycheck\.yaml[^\n]*\n$/);
});

test("a missing or doubtful configuration is an error", async () => {
  const cwd = folder({ "policycheck.yaml": "version: 1", "policycheck.yml": "version: 1" });
  expect((await check(cwd)).stderr).toContain("keep one");
  expect(await check(cwd, "--config", "none.yaml")).toMatchObject({
    status: 3,
    stderr: "error: none.yaml: no such file or folder\n",
  });
});

test("rules lists the policies of every entry once, unless -p or --no-config is given", async () => {
  const cwd = folder({
    "policy/main.rego": POLICY,
    "policycheck.yaml": "version: 1\npolicies:\n- {files: a, policy: [policy, builtin:azure]}\n- {policy: policy}\n",
  });
  const ids = async (...args: string[]) =>
    JSON.parse((await policycheck(["rules", "-o", "json", ...args], { cwd })).stdout).map(
      ({ id }: { id: string }) => id,
    );
  const own = ["destroyable", "latest", "privileged", "public", "sudo"];
  expect(await ids()).toEqual([...(await ids("-p", "builtin:azure")), ...own]);
  expect(await ids("--no-config")).toEqual(own);
});
