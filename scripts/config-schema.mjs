// Writes the keys that options declare into schema/policycheck.schema.json. With --check, fails if they are out of date.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { root } from "./build/files.mjs";
import { optionTables } from "./build/options.mjs";
import { run } from "./build/run.mjs";
import { configSchema } from "./build/schema.mjs";

const path = join(root, "schema", "policycheck.schema.json");
const schema = configSchema(await optionTables());
if (!process.argv.includes("--check")) {
  writeFileSync(path, JSON.stringify(schema));
  run(process.execPath, [join(root, "node_modules", "@biomejs", "biome", "bin", "biome"), "format", "--write", path], {
    cwd: root,
  });
} else if (!isDeepStrictEqual(schema, JSON.parse(readFileSync(path, "utf8")))) {
  console.error("schema/policycheck.schema.json is out of date: run node scripts/config-schema.mjs");
  process.exitCode = 1;
}
