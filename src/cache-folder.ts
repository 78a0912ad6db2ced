import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, extname, join } from "node:path";

/** `POLICYCHECK_CACHE_DIR`, or else the system's folder for a user's caches. */
export function defaultCacheDir(): string | undefined {
  const { POLICYCHECK_CACHE_DIR, XDG_CACHE_HOME, LOCALAPPDATA, HOME } = process.env;
  const inHome = HOME && join(HOME, process.platform === "darwin" ? "Library/Caches" : ".cache");
  const caches = XDG_CACHE_HOME || LOCALAPPDATA || inHome;
  return POLICYCHECK_CACHE_DIR || (caches ? join(caches, "policycheck") : undefined);
}

/** Undefined for a file that is missing or damaged. Content is stored twice, which is quicker to check than a digest. */
export function readFromCache(folder: string, name: string): Buffer<ArrayBuffer> | undefined {
  try {
    const both = readFileSync(join(folder, name));
    const content = both.subarray(0, both.length / 2);
    return content.length > 0 && content.equals(both.subarray(content.length)) ? content : undefined;
  } catch {
    return undefined;
  }
}

/** Writes a file whole or not at all, and keeps only the newest `most` of its kind. */
export function saveInCache(folder: string, name: string, content: Uint8Array, most: number): void {
  const path = join(folder, name);
  const partial = `${path}.${process.pid}-${Math.random().toString(36).slice(2)}`;
  try {
    makeFolder(folder);
    try {
      writeFileSync(partial, Buffer.concat([content, content]), { flag: "wx", mode: 0o644 });
      renameSync(partial, path);
    } finally {
      rmSync(partial, { force: true });
    }
    dropOldest(folder, extname(name), most);
  } catch {
    // A cache that is read-only or full only costs time.
  }
}

/** Node's recursive `mkdirSync` never returns under /proc. */
function makeFolder(folder: string): void {
  if (statSync(folder, { throwIfNoEntry: false })) return;
  if (dirname(folder) !== folder) makeFolder(dirname(folder));
  try {
    mkdirSync(folder, { mode: 0o700 });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "EEXIST") throw error;
  }
}

function dropOldest(folder: string, extension: string, most: number): void {
  const paths = readdirSync(folder)
    .filter((name) => name.endsWith(extension))
    .map((name) => join(folder, name));
  if (paths.length <= most) return;
  const newestFirst = paths.map((path) => ({ path, time: statSync(path).mtimeMs })).sort((a, b) => b.time - a.time);
  for (const { path } of newestFirst.slice(most * 0.8)) rmSync(path, { force: true });
}
