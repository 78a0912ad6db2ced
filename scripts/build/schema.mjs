import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import Ajv from "ajv";
import standaloneCode from "ajv/dist/standalone/index.js";
import { dist, root } from "./files.mjs";

/** @typedef {Awaited<ReturnType<typeof import("./options.mjs").optionTables>>} OptionTables */

/** @param {string} name */
const readSchema = (name) => JSON.parse(readFileSync(join(root, "schema", name), "utf8"));

/**
 * The schema of policycheck.yaml, with a key for each option that asks for one.
 * @param {OptionTables} tables
 */
export function configSchema([checkOptions]) {
  const schema = readSchema("policycheck.schema.json");
  const { entry } = schema.definitions;
  const keysAt = (/** @type {string[]} */ ...places) =>
    Object.fromEntries(
      Object.entries(checkOptions)
        .filter(([, { config }]) => places.includes(config))
        .map(([name, { help, type }]) => [name, { description: help, ...type.schema }]),
    );
  Object.assign(schema.properties, keysAt("top"));
  entry.properties = { files: entry.properties.files, ...keysAt("replaces", "extends") };
  return schema;
}

/**
 * Compiles the schemas ahead of time, so that no run has to load ajv for them.
 * @param {OptionTables} tables
 */
export function buildSchema(tables) {
  const schemas = {
    "validate-config.cjs": configSchema(tables),
    "validate-checks.cjs": readSchema("checks.schema.json"),
  };
  for (const [file, schema] of Object.entries(schemas)) {
    const ajv = new Ajv({ allErrors: true, allowUnionTypes: true, verbose: true, code: { source: true } });
    writeFileSync(join(dist, file), standaloneCode(ajv, ajv.compile(schema)));
  }
}
