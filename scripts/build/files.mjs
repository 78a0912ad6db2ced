import { createHash } from "node:crypto";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join, relative } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("../..", import.meta.url));
export const dist = join(root, "dist");

/** What decides the outcome of a compile. A change here makes every cached program stale. */
export const COMPILER_SOURCES = ["src/toolchain", "src/policy", "scripts/build/runtime.mjs"].map((path) =>
  join(root, path),
);

/**
 * @param {string} path a file or a folder
 * @returns {string[]} every file there, sorted
 */
export function filesUnder(path) {
  if (!statSync(path).isDirectory()) return [path];
  return readdirSync(path)
    .sort()
    .flatMap((name) => filesUnder(join(path, name)));
}

/**
 * @param {string[]} paths files and folders
 * @returns {string} a hash of their names and contents
 */
export function hashOf(paths) {
  const hash = createHash("sha256");
  for (const file of paths.flatMap(filesUnder)) {
    hash.update(`${relative(root, file).replaceAll("\\", "/")}\0`).update(readFileSync(file));
  }
  return hash.digest("hex").slice(0, 20);
}
