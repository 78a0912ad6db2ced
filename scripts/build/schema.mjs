import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import Ajv from "ajv";
import standaloneCode from "ajv/dist/standalone/index.js";
import { dist, root } from "./files.mjs";

const VALIDATORS = { "validate-config.cjs": "policycheck.schema.json", "validate-checks.cjs": "checks.schema.json" };

/** Compiles the schemas ahead of time, so that no run has to load ajv for them. */
export function buildSchema() {
  for (const [file, name] of Object.entries(VALIDATORS)) {
    const schema = JSON.parse(readFileSync(join(root, "schema", name), "utf8"));
    const ajv = new Ajv({ allErrors: true, allowUnionTypes: true, verbose: true, code: { source: true } });
    writeFileSync(join(dist, file), standaloneCode(ajv, ajv.compile(schema)));
  }
}
