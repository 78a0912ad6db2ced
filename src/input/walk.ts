import { type Dirent, readdirSync, realpathSync, statSync } from "node:fs";
import { posix, resolve, sep } from "node:path";
import type { InputError } from "../model/errors.js";
import { fileError } from "./file-system.js";

export const SKIPPED_FOLDERS: readonly string[] = [".git", "node_modules", ".terraform"];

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
}

/** Every file under a folder, once, in name order. Links are followed last, so a file keeps its own name if it can. */
export function walkFolder(folder: string, options: { cwd?: string | undefined } = {}): Walk {
  const walk: Walk = { files: [], errors: [], brokenLinks: [] };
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
      if (SKIPPED_FOLDERS.includes(name)) continue;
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
    if (target === undefined || stats === undefined) walk.brokenLinks.push(path);
    else if (stats.isDirectory()) visitFolder(path, target, true);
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
