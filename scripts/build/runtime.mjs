import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import binaryen from "binaryen";
import { compileAssemblyScript } from "./assemblyscript.mjs";
import { dist, filesUnder, root } from "./files.mjs";

// SIMD is left out, because V8 refuses a whole module that has it on a processor without SSE 4.1.
const { BulkMemory, BulkMemoryOpt, MutableGlobals, SignExt } = binaryen.Features;

/** Builds the functions that are linked into every policy, and the modules that read large JSON and YAML. */
export async function buildRuntime() {
  const folder = join(root, "src", "toolchain", "runtime");
  // Wasm wants imports before anything else.
  assemble(
    "runtime.wasm",
    [...new Set([join(folder, "imports.wat"), ...filesUnder(folder)])],
    BulkMemory | BulkMemoryOpt,
    24,
  );
  assemble("json-outline.wasm", [join(root, "src", "input", "json", "outline.wat")], MutableGlobals, 100);
  const converter = await compileAssemblyScript(join(root, "src", "input", "yaml", "to-json", "index.ts"));
  optimise("yaml-to-json.wasm", binaryen.readBinary(converter), BulkMemory | BulkMemoryOpt | SignExt, 40);
}

/**
 * @param {string} name
 * @param {string[]} files
 * @param {number} features
 * @param {number} inlinedSize
 */
function assemble(name, files, features, inlinedSize) {
  const module = binaryen.parseText(`(module ${files.map((file) => readFileSync(file, "utf8")).join("\n")}\n)`);
  optimise(name, module, features, inlinedSize);
}

/**
 * @param {string} name
 * @param {binaryen.Module} module
 * @param {number} features
 * @param {number} inlinedSize functions up to this size are inlined here, since V8 does not do it
 */
function optimise(name, module, features, inlinedSize) {
  module.setFeatures(features);
  if (!module.validate()) throw new Error(`${name} is not valid Wasm`);
  binaryen.setOptimizeLevel(3);
  binaryen.setShrinkLevel(0);
  binaryen.setAlwaysInlineMaxSize(inlinedSize);
  module.optimize();
  writeFileSync(join(dist, name), module.emitBinary());
}
