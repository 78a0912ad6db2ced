import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import type { FormatOptions } from "../report/options.js";

/** The working folder, and the root of the repository around it. Outside a repository, the two are the same. */
export function repositoryPaths(cwd = ""): NonNullable<FormatOptions["paths"]> {
  const start = resolve(cwd);
  for (let folder = start; ; folder = dirname(folder)) {
    if (existsSync(join(folder, ".git"))) return { cwd: start, repository: folder };
    if (dirname(folder) === folder) return { cwd: start, repository: start };
  }
}
