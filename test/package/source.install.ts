import { chmodSync, existsSync, lstatSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { folder, root } from "../support/command.js";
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
  WITH_GO,
} from "./support.js";

const repository = join(scratch, "repository");
const url = `git+file://${repository}`;
const GO = { PATH: WITH_GO };
const git = (...args: string[]) => succeed(["git", ...args], repository);

async function clone() {
  const cwd = folder();
  await git("clone", "--quiet", repository, cwd);
  return cwd;
}

/** What is tested is this checkout's last commit. */
beforeAll(async () => {
  await succeed(["git", "clone", "--quiet", "--no-tags", root, repository], root);
  await git("checkout", "--quiet", "-B", "main");
});

test("a fresh clone says which Go it needs, and with one sets up, checks a fixture and packs", async () => {
  const cwd = await clone();
  const missing = await run(["npm", "ci"], cwd);
  expect(missing.status).toBe(1);
  expect(missing.stderr).toMatch(/Building policycheck needs Go 1\.\d+ or later, and there is no go on PATH: install/);
  expect(missing.stderr).not.toMatch(/\n.*\sat .*:\d+:\d+/);

  const old = folder({ go: "#!/bin/sh\necho go version go1.9.7 linux/amd64\n" });
  chmodSync(join(old, "go"), 0o755);
  const tooOld = await run(["npm", "run", "build"], cwd, { PATH: [old, NO_GO].join(delimiter) });
  expect(tooOld).toMatchObject({ status: 1, stderr: expect.stringContaining("or later, and this is Go 1.9: install") });

  await succeed(["npm", "ci"], cwd, GO);
  const check = await run(
    ["node", "dist/policycheck.cjs", "test", "fixtures/plan.json", "-p", "policy/terraform"],
    cwd,
  );
  expect(check).toMatchObject({ status: 1, stdout: expect.stringContaining("FAIL - fixtures/plan.json") });

  const tarball = await succeed(["npm", "pack"], cwd);
  expect(tarball).toBe(`policycheck-${version}.tgz`);
  expect(await succeed(["git", "status", "--porcelain"], cwd)).toBe("");
  const prefix = folder();
  await succeed(["npm", "install", "--global", "--prefix", prefix, `./${tarball}`], cwd);
  await expectMainJob(join(prefix, "bin", "policycheck"));
});

test("the README's install line installs the command from a fresh clone", async () => {
  const [cwd, prefix] = [await clone(), folder()];
  const [line] = /^npm ci && npm install .*/m.exec(readFileSync(join(cwd, "README.md"), "utf8"));
  await succeed(["sh", "-c", line], cwd, { ...GO, npm_config_prefix: prefix });
  await expectMainJob(join(prefix, "bin", "policycheck"));
});

describe("a git URL of main", () => {
  test("installs into a project", async () => {
    const cwd = folder({ "package.json": "{}" });
    await succeed(["npm", "install", "--allow-git=root", url], cwd, GO);
    await expectMainJob(join(cwd, "node_modules", ".bin", "policycheck"));
  });

  test("installs globally, with its dependencies", async () => {
    const prefix = folder();
    await succeed(["npm", "install", "--allow-git=root", "--global", "--prefix", prefix, url], folder(), GO);
    const installed = join(prefix, "lib", "node_modules", "policycheck");
    expect(lstatSync(installed).isDirectory()).toBe(true);
    await succeed(
      ["node", "-e", "for (const name in require('./package.json').dependencies) require(name)"],
      installed,
    );
    await expectMainJob(join(prefix, "bin", "policycheck"));
  });

  test("says that Go is missing", async () => {
    const { status, stderr } = await run(["npm", "install", "--allow-git=root", url], folder({ "package.json": "{}" }));
    expect(status).not.toBe(0);
    expect(stderr).toContain("there is no go on PATH");
  });
});

async function expectGate(preCommit: string, rev: string, env: Record<string, string>) {
  const config = { repos: [{ repo: repository, rev, hooks: [{ id: "policycheck-kubernetes" }] }] };
  const commit = await hookedRepository(preCommit, folder({ ".pre-commit-config.yaml": JSON.stringify(config) }), env);
  expect(await commit({ "bad.yaml": fixture("deployment.yaml") })).toEqual({
    committed: false,
    output: expect.stringMatching(/bad\.yaml:\d+/),
  });
  expect(await commit({ "good.yaml": fixture("clean/deployment.yaml") })).toMatchObject({ committed: true });
}

test.each(PRE_COMMITS)("%s builds the hooks from main", async (preCommit) => {
  await expectGate(preCommit, await git("rev-parse", "main"), GO);
});

test("the release script tags the last commit's build once, and touches nothing else", async () => {
  writeFileSync(join(repository, "src", "index.ts"), "not committed, and not TypeScript");
  const state = () => Promise.all([git("rev-parse", "main"), git("status", "--porcelain", "--branch", "--ignored")]);
  const before = await state();
  expect(await succeed(["npm", "run", "release"], repository, GO)).toContain(`Tagged v${version}`);
  expect(await state()).toEqual(before);
  expect(await git("rev-parse", `v${version}^`)).toBe(before[0]);

  const again = await run(["npm", "run", "release"], repository, GO);
  expect(again).toMatchObject({ status: 1, stderr: expect.stringContaining(`The tag v${version} exists`) });

  const cwd = folder({ "package.json": "{}" });
  await succeed(["npm", "install", "--allow-git=root", `${url}#v${version}`], cwd, OFFLINE);
  expect(existsSync(join(cwd, "node_modules", "policycheck", "src"))).toBe(false);
  await expectMainJob(join(cwd, "node_modules", ".bin", "policycheck"));
  for (const preCommit of PRE_COMMITS) await expectGate(preCommit, `v${version}`, OFFLINE);
});
