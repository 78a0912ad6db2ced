import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import Ajv from "ajv";
import standaloneCode from "ajv/dist/standalone/index.js";
import { dist, root } from "./files.mjs";

/** Compiles the configuration's schema ahead of time, so that no run has to load ajv for it. */
export function buildSchema() {
  const schema = JSON.parse(readFileSync(join(root, "schema", "policycheck.schema.json"), "utf8"));
  const ajv = new Ajv({ allErrors: true, allowUnionTypes: true, verbose: true, code: { source: true } });
  writeFileSync(join(dist, "validate-config.cjs"), standaloneCode(ajv, ajv.compile(schema)));
}
