// npm runs this after installing a checkout, before packing it, and inside the clone that it makes of a git URL.
import { existsSync, lstatSync, mkdirSync, realpathSync, rmSync } from "node:fs";
import { join } from "node:path";
import { root } from "./build/files.mjs";
import { npm, run } from "./build/run.mjs";
import { copyDependencies } from "./release/dependencies.mjs";

// npm 10 runs `prepare` in `npm pack` despite this flag.
if (process.env.npm_config_ignore_scripts === "true") process.exit(0);

const installed = reclaimGlobalFolder();
// A global install from git leaves the build's tools out.
if (!existsSync(join(root, "node_modules", "esbuild"))) {
  const local = ["--global=false", "--location=project", "--dry-run=false"];
  npm(["install", ...local, "--include=dev", "--ignore-scripts", "--no-save", "--no-audit", "--no-fund"], root);
}
run(process.execPath, [join(root, "scripts", "build.mjs")], { cwd: root });
if (installed) copyDependencies(root, installed);

/**
 * For `npm install -g <git URL>`, npm prepares its temporary clone with a second `npm install` that inherits `-g`
 * (npm/cli#8440). That one replaces the folder being installed, and the dependencies in it, with a link to the clone,
 * which is then deleted.
 * @returns {string | undefined} the folder, empty and real again, if that has happened
 */
function reclaimGlobalFolder() {
  const { _PACOTE_NO_PREPARE_: preparingClone, npm_config_global_prefix: prefix } = process.env;
  if (!preparingClone || !prefix) return undefined;
  const folder = join(prefix, process.platform === "win32" ? "" : "lib", "node_modules", "policycheck");
  if (!existsSync(folder) || !lstatSync(folder).isSymbolicLink()) return undefined;
  if (realpathSync(folder) !== realpathSync(root)) return undefined;
  rmSync(folder);
  mkdirSync(folder);
  return folder;
}
