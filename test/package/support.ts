import { spawn } from "node:child_process";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { afterAll, expect } from "vitest";
import { folder, type Run, root } from "../support/command.js";

type Env = Record<string, string | undefined>;

export const { version } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
export const fixture = (name: string) => readFileSync(join(root, "fixtures", name), "utf8");

/** A folder that lasts for all the tests of a file. */
export const scratch = realpathSync(mkdtempSync(join(tmpdir(), "policycheck-package-")));
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

const folders = (process.env.PATH ?? "")
  .split(delimiter)
  .filter((path) => existsSync(path) && !path.includes("node_modules/.bin"));

/** One folder of links to every program on PATH, other than Go and the tools that policycheck replaces. */
function pathWithoutGo() {
  const bin = join(scratch, "bin");
  mkdirSync(bin);
  const taken = new Set(["go", "gofmt", "opa", "conftest", "gator", "policycheck"]);
  for (const from of folders) {
    for (const name of readdirSync(from)) {
      if (!taken.has(name)) symlinkSync(join(from, name), join(bin, name));
      taken.add(name);
    }
  }
  return bin;
}

export const NO_GO = pathWithoutGo();
export const WITH_GO = folders.join(delimiter);

/** Each different pre-commit on PATH. */
export const PRE_COMMITS = [
  ...new Set(
    folders
      .map((from) => join(from, "pre-commit"))
      .filter((path) => existsSync(path))
      .map((path) => realpathSync(path)),
  ),
];

// What `npm test` and a CI runner export would steer the programs under test.
const inherited = Object.entries(process.env).filter(
  ([name]) => !/^(npm_|GITHUB_|INPUT_|GIT_(DIR|INDEX|WORK)|NODE_ENV$|NODE_PATH$)/.test(name),
);

const USER: Env = {
  ...Object.fromEntries(inherited),
  PATH: NO_GO,
  NO_COLOR: "1",
  POLICYCHECK_CACHE_DIR: join(scratch, "cache"),
  GIT_AUTHOR_NAME: "test",
  GIT_AUTHOR_EMAIL: "test@example.com",
  GIT_COMMITTER_NAME: "test",
  GIT_COMMITTER_EMAIL: "test@example.com",
  npm_config_audit: "false",
  npm_config_fund: "false",
  npm_config_update_notifier: "false",
};

export const OFFLINE = { npm_config_offline: "true", npm_config_cache: join(scratch, "npm-cache") };

/** Runs a program as a user who has no Go would. */
export function run([program, ...args]: string[], cwd: string, env: Env = {}): Promise<Run> {
  const child = spawn(program as string, args, { cwd, env: { ...USER, ...env }, stdio: ["ignore", "pipe", "pipe"] });
  const output = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"] as const) {
    child[stream].setEncoding("utf8").on("data", (text) => {
      output[stream] += text;
    });
  }
  return new Promise((resolve, reject) => {
    child.on("error", reject).on("close", (status) => resolve({ status, ...output }));
  });
}

/** Runs a program that has to succeed, and gives what it printed. */
export async function succeed(command: string[], cwd: string, env: Env = {}) {
  const { status, stdout, stderr } = await run(command, cwd, env);
  expect(status, `${command.join(" ")}\n${stdout}${stderr}`).toBe(0);
  return stdout.trim();
}

/** The main job, with a policy that has to be compiled. */
export async function expectMainJob(program: string) {
  const cwd = folder({
    "plan.json": fixture("plan.json"),
    "policy/own.rego":
      'package terraform\n\ndeny[msg] {\n\tmsg := sprintf("found %s", [input.resource_changes[0].type])\n}\n',
  });
  const { status, stdout, stderr } = await run([program, "test", "plan.json", "-p", "policy", "-p", "builtin"], cwd);
  expect(stdout, stderr).toContain("FAIL - plan.json - terraform - found aws_");
  expect(stdout).toContain("FAIL - plan.json - policycheck.packs.terraform - ");
  expect(status).toBe(1);
}

/** A repository with pre-commit's hook turned on. `commit` tries to commit files, and takes them back if refused. */
export async function hookedRepository(preCommit: string, cwd: string, extra: Env = {}) {
  const env = { PRE_COMMIT_HOME: folder(), ...extra };
  await succeed(["git", "init", "--quiet"], cwd);
  await succeed([preCommit, "install"], cwd, env);
  return async function commit(files: Record<string, string>) {
    for (const [name, text] of Object.entries(files)) {
      mkdirSync(join(cwd, name, ".."), { recursive: true });
      writeFileSync(join(cwd, name), text);
    }
    await succeed(["git", "add", "--all"], cwd);
    const { status, stdout, stderr } = await run(["git", "commit", "--message", "Change"], cwd, env);
    if (status !== 0) await succeed(["git", "rm", "--quiet", "--force", "--", ...Object.keys(files)], cwd);
    return { committed: status === 0, output: stdout + stderr };
  };
}
