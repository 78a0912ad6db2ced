import { importSource } from "./source.mjs";

/**
 * Loads the source's option declarations, from which the configuration's schema and the library's type comments follow.
 * @returns {Promise<Record<string, {help: string, libraryHelp?: string, config?: string, type: {schema?: object}}>[]>}
 *   the option tables, that of `check` first
 */
export async function optionTables() {
  const contents = `
    export { CHECK_OPTIONS } from "./api/options.js";
    export { EVALUATE_OPTIONS } from "./api/evaluate.js";
    export { LOAD_POLICY_OPTIONS } from "./api/load-policy.js";
    export { PARSE_OPTIONS } from "./api/parse.js";
    export { VERIFY_OPTIONS } from "./api/verify.js";
    export { EXIT_OPTIONS } from "./model/verdict.js";`;
  const { CHECK_OPTIONS, ...others } = await importSource("options", contents);
  return [CHECK_OPTIONS, ...Object.values(others)];
}
