import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import { root } from "./files.mjs";

/**
 * Loads the source's option declarations, from which the configuration's schema and the library's type comments follow.
 * @returns {Promise<Record<string, {help: string, libraryHelp?: string, config?: string, type: {schema?: object}}>[]>}
 *   the option tables, that of `check` first
 */
export async function optionTables() {
  const outfile = join(root, "node_modules", ".cache", "policycheck-options.mjs");
  const contents = `
    export { CHECK_OPTIONS } from "./api/options.js";
    export { EVALUATE_OPTIONS } from "./api/evaluate.js";
    export { LOAD_POLICY_OPTIONS } from "./api/load-policy.js";
    export { PARSE_OPTIONS } from "./api/parse.js";
    export { VERIFY_OPTIONS } from "./api/verify.js";
    export { EXIT_OPTIONS } from "./model/verdict.js";`;
  await build({
    stdin: { contents, resolveDir: join(root, "src") },
    bundle: true,
    packages: "external",
    platform: "node",
    format: "esm",
    define: { BUILD: "{}" },
    outfile,
  });
  const { CHECK_OPTIONS, ...others } = await import(pathToFileURL(outfile).href);
  return [CHECK_OPTIONS, ...Object.values(others)];
}
