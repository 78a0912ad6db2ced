import { spawnSync } from "node:child_process";
import { chmodSync, existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { load } from "js-yaml";
import { describe, expect, test } from "vitest";
import { lacks } from "../render/support.js";
import { command, folder, policycheck, root } from "../support/command.js";

const HOOK = ".pre-commit-config.yaml";
const WORKFLOW = ".github/workflows/policycheck.yml";
const FILES = ["policy/main.rego", "policy/main_test.rego", "policycheck.yaml", HOOK, WORKFLOW];
const read = (...path: string[]) => readFileSync(join(...path), "utf8");
const tag = `v${JSON.parse(read(root, "package.json")).version}`;
const service = (namespace: string) =>
  `apiVersion: v1\nkind: Service\nmetadata:\n  name: web\n  namespace: ${namespace}\n`;

async function init(files: Record<string, string> = {}, ...flags: string[]) {
  const cwd = folder(files);
  return {
    cwd,
    ...(await policycheck(["init", ...flags], { cwd })),
    run: (...args: string[]) => policycheck(args, { cwd }),
    repo: () => load(read(cwd, HOOK)).repos[0],
    steps: () => load(read(cwd, WORKFLOW)).jobs.policycheck.steps.slice(1),
  };
}

describe("what init writes", () => {
  test("passes its tests, is formatted, and checks with the example and the packs", async () => {
    const { cwd, status, stdout, run } = await init({ "k8s/web.yaml": service("shop") });
    expect(status).toBe(0);
    expect(stdout).toContain(FILES.map((path) => `created  ${path}\n`).join(""));
    expect(await run("verify", "--threshold", "100")).toMatchObject({ status: 0 });
    expect(await run("fmt", "--check", "policy")).toMatchObject({ status: 0 });
    expect(await run("test")).toMatchObject({ status: 0, stderr: "" });

    writeFileSync(join(cwd, "k8s/web.yaml"), service("default"));
    for (const name of ["Dockerfile", "plan.json"]) writeFileSync(join(cwd, name), read(root, "fixtures", name));
    const failed = await run("test");
    expect(failed).toMatchObject({ status: 1, stderr: "" });
    for (const line of ["k8s/web.yaml - main - Service is in the default namespace", "Dockerfile", "plan.json"])
      expect(failed.stdout).toContain(`FAIL - ${line}`);
  });

  test("has tests that notice a broken rule", async () => {
    const { cwd, run } = await init();
    writeFileSync(join(cwd, "policy/main.rego"), read(cwd, "policy/main.rego").replace("==", "!="));
    expect(await run("verify")).toMatchObject({ status: 1, stdout: expect.stringContaining("2 failures") });
  });

  test("has an example waiver that is valid once uncommented", async () => {
    const { cwd, run } = await init({ "web.yaml": service("shop") });
    writeFileSync(join(cwd, "policycheck.yaml"), read(cwd, "policycheck.yaml").replace(/^# /gm, ""));
    expect(load(read(cwd, "policycheck.yaml")).waivers).toHaveLength(1);
    expect(await run("test")).toMatchObject({ status: 0 });
  });

  test.skipIf(lacks("helm"))("checks charts and Terraform source, with the example too", async () => {
    const { run } = await init({
      "charts/web/Chart.yaml": "apiVersion: v2\nname: web\nversion: 0.1.0\n",
      "charts/web/templates/_name.tpl": '{{ define "namespace" }}default{{ end }}',
      "charts/web/templates/all.yaml": service('{{ include "namespace" . }}'),
      "infra/main.tf": 'resource "aws_s3_bucket_acl" "a" { acl = "public-read" }',
    });
    const inChart = "FAIL - charts/web/templates/all.yaml - main - Service is in the default namespace";
    const { status, stdout } = await run("test");
    expect([status, stdout.includes(inChart), stdout.includes("FAIL - infra/main.tf")]).toEqual([1, true, true]);
    expect((await run("test", "charts/web/templates/_name.tpl")).stdout).toContain(inChart);
  });

  test("gives policies to just the files that the hooks pass", async () => {
    const checked = ["a.yml", ".k8s/a.yaml", "Dockerfile", "a/Dockerfile.dev", "a.dockerfile", "a/b.Containerfile"];
    const others = ["Dockerfile.dockerignore", "Dockerfile.md", ".gitlab-ci.yml", ".github/a.yml", "package.json"];
    const text = (name: string) =>
      /\.ya?ml$/.test(name) ? service("shop") : name.endsWith("json") ? "{}" : "FROM a\n";
    const { repo, run } = await init(Object.fromEntries([...checked, ...others].map((name) => [name, text(name)])));
    const hooks = repo().hooks.filter(({ entry }) => entry.includes(" test"));
    const passed = [...checked, ...others, ...FILES].filter((name) =>
      hooks.some(({ files, exclude }) => new RegExp(files).test(name) && !new RegExp(exclude).test(name)),
    );
    expect(passed).toEqual(checked);
    const results = JSON.parse((await run("test", "-o", "json")).stdout);
    expect(new Set(results.map(({ filename }) => filename))).toEqual(new Set(checked));
  });
});

describe("in a project that has files", () => {
  test("overwrites nothing, and shows the hook to add", async () => {
    const { cwd, status, stdout } = await init(Object.fromEntries(FILES.map((path) => [path, "mine"])));
    expect(status).toBe(0);
    expect(stdout).toContain(FILES.map((path) => `skipped  ${path}: it exists\n`).join(""));
    expect(stdout).toContain("id: policycheck-kubernetes");
    expect(FILES.map((path) => read(cwd, path))).toEqual(FILES.map(() => "mine"));
  });

  test("does not write through a link that leads nowhere", async () => {
    const cwd = folder();
    symlinkSync("elsewhere", join(cwd, HOOK));
    expect((await policycheck(["init"], { cwd })).stdout).toContain(`skipped  ${HOOK}`);
    expect(existsSync(join(cwd, "elsewhere"))).toBe(false);
  });

  test("adds no package main beside policies that it would turn off", async () => {
    const { cwd, stdout, run, repo } = await init({
      "policy/team.rego": 'package team\n\ndeny contains "no" if input.kind\n',
      "web.yaml": service("shop"),
    });
    expect(stdout).toContain("skipped  policy/main.rego: the policy folder already has files");
    expect((await run("test")).stdout).toContain("FAIL - web.yaml - team - no");
    expect(JSON.stringify(repo()) + read(cwd, WORKFLOW)).not.toContain("verify");
  });

  test.each(["policycheck.yml", "conftest.toml"])("leaves the choice of policies to %s", async (name) => {
    const { cwd, stdout } = await init({ [name]: "" });
    expect(stdout).toContain(`skipped  policycheck.yaml: this project is configured in ${name}`);
    expect(readdirSync(cwd).sort()).toEqual([".github", HOOK, name]);
  });

  test("names a file that it cannot write, writes the others, and exits 3", async () => {
    const { cwd, status, stderr } = await init({ ".github": "a file" });
    expect({ status, stderr }).toEqual({
      status: 3,
      stderr: `error: ${WORKFLOW}: cannot be written: part of its path is a file, not a folder\n`,
    });
    expect(existsSync(join(cwd, HOOK))).toBe(true);
  });
});

describe("where the hook and the workflow get policycheck", () => {
  test.each([
    ["https://github.com/example/policycheck", "https://github.com/example/policycheck"],
    ["github:example/policycheck", "https://github.com/example/policycheck"],
    ["git@github.com:example/policycheck.git", "ssh://git@github.com/example/policycheck.git"],
  ])("from GitHub, given %s", async (given, url) => {
    const { repo, steps } = await init({}, "--repository", given);
    expect(repo()).toMatchObject({ repo: url, rev: tag });
    const uses = `example/policycheck@${tag}`;
    expect(steps()).toEqual([{ uses, with: { command: "verify" } }, { uses }]);
  });

  test("from another host", async () => {
    const { steps } = await init({}, "--repository", "https://git.example.com/tools/policycheck.git");
    expect(steps()[1].env).toEqual({ POLICYCHECK_PACKAGE: `git+https://git.example.com/tools/policycheck.git#${tag}` });
  });

  test("keeps compiled policies outside the checkout, and saves them only from the default branch", async () => {
    const { steps } = await init({}, "--repository", "https://git.example.com/tools/policycheck.git");
    const [restore, verify, check, save] = steps().slice(2);
    expect([restore.uses, save.uses]).toEqual(["actions/cache/restore@v5", "actions/cache/save@v5"]);
    expect([verify.run, check.run]).toEqual([expect.stringContaining(" verify "), expect.stringContaining(" test ")]);
    expect(restore.with).toEqual({ ...save.with, "restore-keys": "policycheck-" });
    expect(save.with.path).toBe("~/.cache/policycheck/*.program");
    expect(save.if).toMatch(/event_name == 'push' && github\.ref == .*default_branch/);
  });

  test("from the project's own dependencies", async () => {
    const manifest = JSON.stringify({ devDependencies: { policycheck: "file:policycheck.tgz" } });
    const { repo, steps } = await init({ "package.json": manifest, "package-lock.json": "{}" });
    expect(repo().hooks[0]).toMatchObject({
      language: "system",
      entry: expect.stringMatching(/^node node_modules\/policycheck\/dist\/policycheck\.cjs test /),
    });
    expect(steps()[1]).toEqual({ run: "npm ci" });
  });

  test("from PATH and a variable, when nothing says where", async () => {
    const { cwd, stdout, repo, steps } = await init({ "web.yaml": service("default") });
    expect(repo().repo).toBe("local");
    expect(stdout).toContain("Set the repository variable POLICYCHECK_PACKAGE");

    const bin = folder({ policycheck: `#!/bin/sh\nexec node "${command}" "$@"\n` });
    chmodSync(join(bin, "policycheck"), 0o755);
    const summary = join(bin, "summary");
    const env = {
      ...process.env,
      PATH: bin + delimiter + process.env.PATH,
      POLICYCHECK_PACKAGE: "",
      GITHUB_STEP_SUMMARY: summary,
    };
    const [install, verify, check] = steps()
      .filter(({ run }) => run)
      .map(({ run }) => spawnSync("sh", ["-ec", run], { cwd, env, encoding: "utf8" }));
    expect(install.status).not.toBe(0);
    expect(install.stderr).toContain("Set the repository variable");
    expect(verify.status).toBe(0);
    expect(check).toMatchObject({ status: 1, stdout: expect.stringContaining("::error file=web.yaml,line=5") });
    expect(read(summary)).toContain("main.default-namespace");
  });

  test.each([
    ["policycheck", "the URL of a git repository"],
    ["https://example.com/a.git#v1", "no #revision"],
    ["https://token@example.com/a.git", "credentials"],
  ])("refuses %s, and writes nothing", async (given, message) => {
    const { cwd, status, stderr } = await init({}, "--repository", given);
    expect({ status, stderr }).toEqual({ status: 3, stderr: expect.stringContaining(message) });
    expect(readdirSync(cwd)).toEqual([]);
  });
});
