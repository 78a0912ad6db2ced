import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { COMPILER_SOURCES, dist, hashOf, root } from "./files.mjs";

/** Compiles the built-in packs into dist/packs.program. */
export async function buildPacks() {
  const built = join(
    root,
    "node_modules",
    ".cache",
    "policycheck-packs",
    hashOf([...COMPILER_SOURCES, join(root, "policy")]),
  );
  if (!existsSync(built)) {
    const { loadPolicy } = await import(pathToFileURL(join(dist, "index.js")).href);
    const cacheDir = `${built}.${process.pid}`;
    mkdirSync(cacheDir, { recursive: true });
    await loadPolicy({ policy: ["builtin"], cacheDir });
    if (!existsSync(built)) renameSync(cacheDir, built);
  }
  // The cache stores an entry twice, with its key on the first line.
  const both = readFileSync(join(built, readdirSync(built)[0]));
  writeFileSync(join(dist, "packs.program"), both.subarray(both.indexOf("\n") + 1, both.length / 2));
}
