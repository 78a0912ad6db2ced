import { execFile, execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { gzipSync } from "node:zlib";
import { Header, type HeaderData } from "tar";
import { expect } from "vitest";
import { folder, policycheck } from "../support/command.js";

export function rule(message: string): string {
  return `package main\n\ndeny contains "${message}" if input.kind == "Pod"\n`;
}

/** A working folder, and the two commands to run in it with none of the user's logins or settings. */
export function project(files: Record<string, string | Buffer> = {}, variables: Record<string, string> = {}) {
  const cwd = folder({ "pod.yaml": "kind: Pod\n", ...files });
  const home = folder();
  // git cannot speak https here, so a short address that was not rewritten reaches no real host.
  const git = { GIT_CONFIG_GLOBAL: join(home, "none"), GIT_ALLOW_PROTOCOL: "http:file", GIT_TERMINAL_PROMPT: "0" };
  const env = { DOCKER_CONFIG: home, ...git, ...variables };
  return {
    cwd,
    env,
    run: (...args: string[]) => policycheck(args, { cwd, env }),
    conftest: (...args: string[]) => promisify(execFile)("conftest", args, { cwd, env: { ...process.env, ...env } }),
    /** The text of each file in one of its folders, but for the record that `pull` keeps. */
    filesIn(name: string): Record<string, string> {
      const paths = readdirSync(join(cwd, name), { recursive: true, encoding: "utf8" });
      const files = paths.filter((path) => path !== ".policycheck-pull" && statSync(join(cwd, name, path)).isFile());
      return Object.fromEntries(files.map((path) => [path, readFileSync(join(cwd, name, path), "utf8")]));
    },
  };
}

export function git(cwd: string, ...args: string[]): string {
  const settings = ["-c", "user.name=test", "-c", "user.email=test@example.com", "-c", "commit.gpgSign=false"];
  return execFileSync("git", [...settings, ...args], { cwd, encoding: "utf8", stdio: "pipe" }).trim();
}

/** Writes or removes files in a repository, which it makes if need be, and gives the new commit. */
export function commit(repository: string, files: Record<string, string | undefined>): string {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(repository, name)), { recursive: true });
    if (content === undefined) rmSync(join(repository, name));
    else writeFileSync(join(repository, name), content);
  }
  git(repository, "init", "--initial-branch=trunk");
  git(repository, "add", "--all");
  git(repository, "commit", "--message=Change the policies");
  return git(repository, "rev-parse", "HEAD");
}

/** A .tar.gz of files, and of entries that are given by their headers. */
export function tarball(entries: Record<string, string | HeaderData>): Buffer {
  const blocks = Object.entries(entries).flatMap(([path, entry]) => {
    const [content, header] = [Buffer.from(typeof entry === "string" ? entry : ""), Buffer.alloc(512)];
    new Header({ path, type: "File", size: content.length, ...(typeof entry === "string" ? {} : entry) }).encode(
      header,
    );
    return [header, content, Buffer.alloc(-content.length & 511)];
  });
  return gzipSync(Buffer.concat([...blocks, Buffer.alloc(1024)]));
}

export function refusedWith(reason: string | RegExp) {
  return {
    status: 3,
    stderr: typeof reason === "string" ? expect.stringContaining(reason) : expect.stringMatching(reason),
  };
}
