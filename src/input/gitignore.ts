import { existsSync } from "node:fs";
import { posix, resolve } from "node:path";
import { lazyDependency } from "../assets.js";
import { MAX_FILE_BYTES } from "./limits.js";
import { withSlashes } from "./walk.js";

const childProcess = lazyDependency<typeof import("node:child_process")>("node:child_process");

/**
 * The files and folders under `folder` that git ignores, spelt as a walk of it spells them. The user's git is asked,
 * since only it knows all the ignore files and which files are tracked despite them. Undefined if it cannot tell.
 */
export function ignoredByGit(folder: string, cwd: string, env: NodeJS.ProcessEnv | undefined): Set<string> | undefined {
  const options = {
    cwd: resolve(cwd, folder),
    env,
    encoding: "utf8",
    maxBuffer: MAX_FILE_BYTES,
    windowsHide: true,
  } as const;
  // A repository's own settings could otherwise have git start a program.
  const git = (...args: string[]) => childProcess().spawnSync("git", ["-c", "core.fsmonitor=false", ...args], options);
  // The user named the folder, so it is walked in full even if it is itself ignored.
  const isRoot = existsSync(resolve(cwd, folder, ".git"));
  if (!isRoot && git("check-ignore", "--no-index", "--quiet", ".").status === 0) return new Set();
  const { status, stdout } = git("ls-files", "-z", "--others", "--ignored", "--exclude-standard", "--directory");
  if (status !== 0) return undefined;
  const entries = stdout.split("\0").filter((entry) => entry !== "" && entry !== "./");
  return new Set(entries.map((entry) => posix.join(withSlashes(folder), entry).replace(/\/$/, "")));
}
