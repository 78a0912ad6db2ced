import { type Dirent, readdirSync, realpathSync, statSync } from "node:fs";
import { posix, resolve, sep } from "node:path";
import type { InputError } from "../model/errors.js";
import { fileError } from "./file-system.js";

/** Walks skip these folders, which hold what tools download or cache, which is not the project's own. */
export const SKIPPED_FOLDERS: readonly string[] = `
  .git .hg .svn node_modules .yarn .pnpm-store .terraform .terragrunt-cache .external_modules .infracost .direnv .gradle
  .venv .tox .nox .mypy_cache .pytest_cache .ruff_cache __pycache__`
  .trim()
  .split(/\s+/);

export interface WalkedFile {
  /** The folder as it was given, then the names down to the file, joined by `/`. */
  path: string;
  /** Absolute, with no symbolic link in it. */
  realPath: string;
  /** Reached through a symbolic link inside the folder. */
  linked: boolean;
}

export interface Walk {
  files: WalkedFile[];
  /** Folders that cannot be listed. */
  errors: InputError[];
  /** The paths of symbolic links that lead nowhere. */
  brokenLinks: string[];
  /** The other symbolic links, each with the absolute path that it leads to. */
  links: { path: string; target: string }[];
}

export interface WalkOptions {
  cwd?: string | undefined;
  /** Leaves out a file, or a folder with all in it. */
  skips?: ((path: string) => boolean) | undefined;
}

/** Every file under a folder, once, in name order. Links are followed last, so a file keeps its own name if it can. */
export function walkFolder(folder: string, options: WalkOptions = {}): Walk {
  const walk: Walk = { files: [], errors: [], brokenLinks: [], links: [] };
  const visited = new Set<string>();
  const links: { path: string; link: string }[] = [];

  function visitFile(path: string, realPath: string, linked: boolean): void {
    if (!visited.has(realPath)) walk.files.push({ path, realPath, linked });
    visited.add(realPath);
  }

  function visitFolder(path: string, realPath: string, linked: boolean): void {
    if (visited.has(realPath)) return;
    visited.add(realPath);
    const prefix = path === "." ? "" : path.endsWith("/") ? path : `${path}/`;
    const realPrefix = realPath.endsWith(sep) ? realPath : realPath + sep;
    for (const entry of list(path, realPath)) {
      const { name } = entry;
      if (SKIPPED_FOLDERS.includes(name) || options.skips?.(prefix + name)) continue;
      if (entry.isFile()) visitFile(prefix + name, realPrefix + name, linked);
      else if (entry.isDirectory()) visitFolder(prefix + name, realPrefix + name, linked);
      else if (entry.isSymbolicLink()) links.push({ path: prefix + name, link: realPrefix + name });
    }
  }

  function list(path: string, realPath: string): Dirent[] {
    try {
      return readdirSync(realPath, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
    } catch (error) {
      walk.errors.push(fileError(error, path));
      return [];
    }
  }

  const root = resolve(options.cwd ?? "", folder);
  visitFolder(posix.normalize(withSlashes(folder)).replace(/^\.\/$/, "."), realPathOf(root) ?? root, false);
  for (const { path, link } of links) {
    const target = realPathOf(link);
    const stats = target === undefined ? undefined : statSync(target, { throwIfNoEntry: false });
    if (target === undefined || stats === undefined) {
      walk.brokenLinks.push(path);
      continue;
    }
    walk.links.push({ path, target });
    if (stats.isDirectory()) visitFolder(path, target, true);
    else if (stats.isFile()) visitFile(path, target, true);
  }
  return walk;
}

export function realPathOf(path: string): string | undefined {
  try {
    return realpathSync.native(path);
  } catch {
    return undefined;
  }
}

export function withSlashes(path: string): string {
  return sep === "/" ? path : path.replaceAll(sep, "/");
}

/** Folders have dots in their names too, as `conf.d` has, so only these endings make a broken link a file's. */
const FILE_ENDING =
  /\.(md|txt|rst|html?|css|png|svg|jpe?g|pdf|log|lock|sock|pid|pem|crt|key|so|sh|[cm]?[jt]sx?|py|go|rb|[ch])$/i;

/** A broken link may have led to a folder, unless it is named like a file or like an editor's lock. */
export function mayHaveBeenFolder(link: string): boolean {
  return !posix.basename(link).startsWith(".#") && !FILE_ENDING.test(link);
}
