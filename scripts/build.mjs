import { mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { buildBundles } from "./build/bundle.mjs";
import { dist } from "./build/files.mjs";
import { buildGoPrograms } from "./build/go.mjs";
import { buildPacks } from "./build/packs.mjs";
import { buildRuntime } from "./build/runtime.mjs";
import { buildSchema } from "./build/schema.mjs";
import { buildTypes } from "./build/types.mjs";

rmSync(dist, { recursive: true, force: true });
mkdirSync(join(dist, "licenses"), { recursive: true });
buildGoPrograms();
buildRuntime();
buildSchema();
await buildBundles();
await buildPacks();
await buildTypes();
