import { cpSync, readFileSync, rmSync } from "node:fs";
import { basename, join } from "node:path";

/**
 * Copies the packages that are needed at run time, at the lock file's versions.
 * @param {string} checkout
 * @param {string} target the package folder that gets a node_modules
 */
export function copyDependencies(checkout, target) {
  const { packages } = JSON.parse(readFileSync(join(checkout, "package-lock.json"), "utf8"));
  // A nested package has an entry of its own, later in the list.
  const filter = (/** @type {string} */ source) => basename(source) !== "node_modules";
  for (const [folder, { dev, devOptional, bin = {} }] of Object.entries(packages)) {
    if (folder === "" || dev || devOptional) continue;
    // npm downloads a package again if the links to its commands are missing.
    const links = Object.keys(bin).map((name) => folder.replace(/(.*node_modules\/).*/, `$1.bin/${name}`));
    for (const path of [folder, ...links]) {
      rmSync(join(target, path), { recursive: true, force: true });
      cpSync(join(checkout, path), join(target, path), { recursive: true, verbatimSymlinks: true, filter });
    }
  }
}
