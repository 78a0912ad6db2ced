import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import { root } from "./files.mjs";

/**
 * Loads parts of the TypeScript source for the build's own use.
 * @param {string} name tells this use from the others
 * @param {string} contents a module in src/ that exports what is wanted
 */
export async function importSource(name, contents) {
  const outfile = join(root, "node_modules", ".cache", `policycheck-${name}.mjs`);
  await build({
    stdin: { contents, resolveDir: join(root, "src") },
    bundle: true,
    packages: "external",
    platform: "node",
    format: "esm",
    define: { BUILD: "{}" },
    outfile,
  });
  return import(pathToFileURL(outfile).href);
}
