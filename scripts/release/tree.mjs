import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { npm } from "../build/run.mjs";
import { copyDependencies } from "./dependencies.mjs";

const ACTION = ["action.yml", "action"];

/**
 * Lays out a release: the npm package, its dependencies and the GitHub Action. It runs as it is.
 * @param {string} checkout built
 * @param {string} target
 */
export function writeReleaseTree(checkout, target) {
  const listing = JSON.parse(npm(["pack", "--dry-run", "--json", "--ignore-scripts"], checkout));
  const [{ files }] = Object.values(listing);
  for (const path of [...files.map((/** @type {{path: string}} */ file) => file.path), ...ACTION]) {
    cpSync(join(checkout, path), join(target, path), { recursive: true });
  }
  copyDependencies(checkout, target);

  // With no scripts, npm installs a git URL without trying to build it; with bundled dependencies, without a registry.
  const { scripts, devDependencies, overrides, ...manifest } = JSON.parse(
    readFileSync(join(checkout, "package.json"), "utf8"),
  );
  manifest.bundleDependencies = Object.keys(manifest.dependencies);
  writeFileSync(join(target, "package.json"), `${JSON.stringify(manifest, null, 2)}\n`);
  // The compiled packs are found by a hash of their sources, which a change of line ends would alter.
  writeFileSync(join(target, ".gitattributes"), "* -text\n");
}
