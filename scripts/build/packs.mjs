import { copyFileSync, existsSync, mkdirSync, readdirSync, renameSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { COMPILER_SOURCES, dist, hashOf, root } from "./files.mjs";

/** Compiles the built-in packs into dist/packs, where the package looks after the user's cache. */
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
  mkdirSync(join(dist, "packs"));
  for (const name of readdirSync(built)) copyFileSync(join(built, name), join(dist, "packs", name));
}
