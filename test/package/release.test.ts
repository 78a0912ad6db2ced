import { appendFileSync, existsSync, mkdirSync, readdirSync, readFileSync, truncateSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { load } from "js-yaml";
import { beforeAll, describe, expect, test, vi } from "vitest";
import { sizeProblems } from "../../scripts/release/tag.mjs";
import { serveFiles } from "../share/servers.js";
import { folder, policycheck, root } from "../support/command.js";
import {
  expectMainJob,
  fixture,
  hookedRepository,
  NO_GO,
  OFFLINE,
  PRE_COMMITS,
  run,
  scratch,
  succeed,
  version,
} from "./support.js";

// npm packs and unpacks 60 MB several times in one of these.
vi.setConfig({ testTimeout: 600_000 });

const repository = join(scratch, "repository");
const tag = `v${version}`;
const git = (...args: string[]) => succeed(["git", ...args], repository);
const state = () => Promise.all([git("rev-parse", "main"), git("status", "--porcelain", "--branch")]);
let before: string[];

// The release script's own steps, on this checkout's build in place of a fresh one.
beforeAll(async () => {
  mkdirSync(repository);
  await git("init", "--quiet", "--initial-branch=main");
  writeFileSync(join(repository, ".git", "info", "exclude"), "dist\nnode_modules\n");
  await git("commit", "--allow-empty", "--message", "Source");
  writeFileSync(join(repository, "staged.txt"), "work in progress");
  await git("add", "staged.txt");
  before = await state();
  const steps = `
    import { tagTree } from "./scripts/release/tag.mjs";
    import { writeReleaseTree } from "./scripts/release/tree.mjs";
    const [repository, tree, tag] = process.argv.slice(1);
    writeReleaseTree(process.cwd(), tree);
    tagTree(repository, { tree, parent: "main", tag });`;
  await succeed(["node", "--input-type=module", "-e", steps, repository, join(scratch, "tree"), tag], root, OFFLINE);
});

describe("the tag", () => {
  test("holds the built files, and leaves main, the index and the working tree alone", async () => {
    expect(await state()).toEqual(before);
    expect(await git("rev-parse", `${tag}^`)).toBe(before[0]);
    const files = (await git("ls-tree", "-r", "--name-only", tag)).split("\n");
    expect(files).toEqual(expect.arrayContaining(["dist/opa.wasm", "node_modules/js-yaml/package.json", "NOTICE"]));
    expect(files.filter((path) => /^(staged|src\/|node_modules\/(esbuild|vitest)\/)/.test(path))).toEqual([]);
  });

  test("has no file too large for GitHub", () => {
    expect(sizeProblems(join(scratch, "tree"))).toEqual([]);
    const tree = folder({ large: "", refused: "" });
    truncateSync(join(tree, "large"), 51 * 2 ** 20);
    truncateSync(join(tree, "refused"), 101 * 2 ** 20);
    expect(sizeProblems(tree)).toEqual([
      { refused: false, message: "large is 51 MiB, and GitHub warns of files over 50 MiB" },
      { refused: true, message: "refused is 101 MiB, and GitHub refuses files over 100 MiB" },
    ]);
  });
});

test("the GitLab job installs the tag with no Go and no registry, fails, and writes its reports", async () => {
  const { policycheck: job } = load(readFileSync(join(root, "examples", "gitlab-ci.yml"), "utf8"));
  const [cwd, prefix] = [folder({ "deployment.yaml": fixture("deployment.yaml") }), folder()];
  const { status, stdout, stderr } = await run(["sh", "-ec", [...job.before_script, ...job.script].join("\n")], cwd, {
    ...OFFLINE,
    PATH: [join(prefix, "bin"), NO_GO].join(delimiter),
    npm_config_prefix: prefix,
    POLICYCHECK_PACKAGE: `git+file://${repository}#${tag}`,
  });
  expect(stdout, stderr).toMatch(/deployment\.yaml:\d+/);
  expect(status).toBe(1);
  const { codequality, junit } = job.artifacts.reports;
  expect(JSON.parse(readFileSync(join(cwd, codequality), "utf8"))[0].location.path).toBe("deployment.yaml");
  expect(readFileSync(join(cwd, junit), "utf8")).toContain("<failure");
  await expectMainJob(join(prefix, "bin", "policycheck"));
});

describe.skipIf(PRE_COMMITS.length === 0 && process.env.CI !== "true")("pre-commit", () => {
  test.each(PRE_COMMITS.length > 0 ? PRE_COMMITS : ["pre-commit"])(
    "%s gates commits, with no Go",
    async (preCommit) => {
      const cwd = folder();
      await policycheck(["init", "--repository", repository], { cwd });
      appendFileSync(join(cwd, ".pre-commit-config.yaml"), "      - id: policycheck-fmt\n");
      const commit = await hookedRepository(preCommit, cwd, OFFLINE);
      const passes = (text: string | RegExp) => ({ committed: true, output: expect.stringMatching(text) });
      const blocked = (text: string | RegExp) => ({ committed: false, output: expect.stringMatching(text) });
      const good = fixture("clean/deployment.yaml");

      expect(await commit({ "k8s/good.yaml": good })).toEqual(
        passes(/Kubernetes\)\.+Passed.*policy tests\)\.+Passed/s),
      );
      expect(await commit({ "k8s/bad.yaml": fixture("deployment.yaml") })).toEqual(blocked(/k8s\/bad\.yaml:\d+/));
      expect(await commit({ "--ignore=.yaml": fixture("deployment.yaml") })).toEqual(blocked(/--ignore=\.yaml:\d+/));
      expect(await commit({ "loose.rego": "package  loose\n" })).toEqual(blocked("formatted loose.rego"));
      expect(await commit({ "k8s/broken.yaml": "a: [" })).toEqual(blocked("exit code: 3"));
      expect(await commit({ "k8s/unready.yaml": good.replace("readinessProbe", "startupProbe") })).toEqual(
        passes("readinessProbe"),
      );
      expect(await commit({ "notes.yaml": "# nothing yet\n" })).toEqual(passes(/Kubernetes\)\.+Passed/));
      expect(await commit({ "app/Dockerfile.dev": fixture("Dockerfile") })).toEqual(
        blocked(/app\/Dockerfile\.dev:\d+/),
      );
      expect(await commit({ "app/Dockerfile": fixture("clean/Dockerfile") })).toEqual(passes(/Dockerfiles\)\.+Passed/));
      expect(await commit({ "policy/more_test.rego": "package main_test\n\ntest_wrong if 1 == 2\n" })).toEqual(
        blocked("test_wrong"),
      );
    },
  );
});

describe("the Action", () => {
  const download = join(scratch, "action");
  beforeAll(() => git("clone", "--quiet", "--branch", tag, repository, download));

  /** Starts it as a runner does: Node on `runs.main`, with each input or its default in the environment. */
  async function step(cwd: string, given: Record<string, string>, from = download) {
    const { inputs, runs } = load(readFileSync(join(from, "action.yml"), "utf8"));
    expect(Object.keys(inputs)).toEqual(expect.arrayContaining(Object.keys(given)));
    const files = folder({ summary: "", output: "" });
    const env = Object.keys(inputs).map((name) => [`INPUT_${name.toUpperCase()}`, given[name] ?? inputs[name].default]);
    const result = await run([process.execPath, join(from, runs.main)], cwd, {
      ...Object.fromEntries(env),
      PATH: "",
      GITHUB_STEP_SUMMARY: join(files, "summary"),
      GITHUB_OUTPUT: join(files, "output"),
    });
    const [summary, output] = ["summary", "output"].map((name) => readFileSync(join(files, name), "utf8"));
    return { ...result, summary, output };
  }

  test("annotates lines, and writes the summary and SARIF", async () => {
    const cwd = folder({ "k8s/bad.yaml": fixture("deployment.yaml"), Dockerfile: fixture("Dockerfile") });
    const result = await step(cwd, { paths: "k8s/*.yaml\r\n\nDockerfile\n", "sarif-file": "out/results.sarif" });
    expect(result).toMatchObject({ status: 1, output: "exit-code=1\n" });
    expect(result.stdout).toMatch(/^::error file=k8s\/bad\.yaml,line=\d\d/m);
    expect(result.stdout).toMatch(/^::error file=Dockerfile,line=\d/m);
    expect(result.summary).toContain("kubernetes.privileged");
    expect(JSON.parse(readFileSync(join(cwd, "out/results.sarif"), "utf8")).runs[0].results).not.toEqual([]);
  });

  test("leaves baselined findings out of SARIF, where GitHub would open them as alerts", async () => {
    const cwd = folder({ Dockerfile: fixture("Dockerfile") });
    await step(cwd, { args: "--write-baseline=baseline.json" });
    const result = await step(cwd, { args: "--baseline=baseline.json", "sarif-file": "results.sarif" });
    expect(result.status).toBe(0);
    expect(JSON.parse(readFileSync(join(cwd, "results.sarif"), "utf8")).runs[0].results).toEqual([]);
  });

  test("passes a clean workspace, and follows policy, args and summary", async () => {
    const cwd = folder({ "app.yaml": fixture("clean/deployment.yaml").replace("readinessProbe", "startupProbe") });
    expect(await step(cwd, {})).toMatchObject({ status: 0, output: "exit-code=0\n" });
    const strict = await step(cwd, { policy: "builtin:kubernetes", args: "--fail-on-warn", summary: "false" });
    expect(strict).toMatchObject({ status: 1, summary: "" });
  });

  test("runs the tests of policies", async () => {
    const cwd = folder({ "rules/a_test.rego": "package a\n\ntest_wrong if 1 == 2\n" });
    const result = await step(cwd, { command: "verify", policy: "rules" });
    expect(result).toMatchObject({ status: 1, stdout: expect.stringMatching(/^::error file=rules\/a_test\.rego/m) });
  });

  test("pulls remote policies only when asked", async () => {
    const { url } = await serveFiles({ "a.rego": 'package main\n\ndeny contains "remote" if input.kind\n' });
    const cwd = folder({
      "a.yaml": "kind: Pod",
      "policycheck.yaml": `version: 1\npolicies:\n- policy: ${url}/a.rego\n`,
    });
    expect(await step(cwd, {})).toMatchObject({ status: 3 });
    expect(await step(cwd, { pull: "true" })).toMatchObject({ status: 1, stdout: expect.stringContaining("remote") });
  });

  test("takes a path for a path, whatever it holds", async () => {
    const names = ["a b; $(echo > made) 'c\".yaml", "--output=json:made.yaml"];
    const cwd = folder(Object.fromEntries(names.map((name) => [name, fixture("deployment.yaml")])));
    const { status, stdout } = await step(cwd, { paths: names.join("\n") });
    expect(status).toBe(1);
    expect(stdout).toContain(`::error file=${names[0]},`);
    expect(["made", "made.yaml"].filter((name) => existsSync(join(cwd, name)))).toEqual([]);
  });

  test.each([
    [{ paths: "missing.yaml" }, "Not everything could be checked"],
    [{ policy: "missing" }, "Not everything could be checked"],
    [{ summary: "yes" }, "summary must be true or false"],
    [{ command: "fmt" }, "command must be test or verify"],
  ])("exits 3 for %o", async (inputs, message) => {
    const result = await step(folder({ "app.yaml": fixture("clean/deployment.yaml") }), inputs);
    expect(result).toMatchObject({ status: 3, output: "exit-code=3\n", stdout: expect.stringContaining(message) });
  });

  test("asks for a release tag where nothing is built", async () => {
    const source = ["action.yml", ...readdirSync(join(root, "action")).map((name) => `action/${name}`)].map((name) => [
      name,
      readFileSync(join(root, name)),
    ]);
    const result = await step(folder(), {}, folder(Object.fromEntries(source)));
    expect(result).toMatchObject({ status: 3, stdout: expect.stringContaining("Name a release tag") });
  });
});
