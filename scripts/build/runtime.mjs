import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import binaryen from "binaryen";
import { dist, filesUnder, root } from "./files.mjs";

const { BulkMemory, BulkMemoryOpt, MutableGlobals, SIMD128 } = binaryen.Features;

/** Assembles the functions that are linked into every policy, and the two modules that read large JSON. */
export function buildRuntime() {
  const folder = join(root, "src", "toolchain", "runtime");
  // Wasm wants imports before anything else.
  assemble(
    "runtime.wasm",
    [...new Set([join(folder, "imports.wat"), ...filesUnder(folder)])],
    BulkMemory | BulkMemoryOpt,
    24,
  );
  assemble("json-outline.wasm", [join(root, "src", "input", "json", "outline.wat")], MutableGlobals | SIMD128, 100);
  assemble("json-writer.wasm", [join(root, "src", "engine", "json-writer.wat")], SIMD128, 100);
}

/**
 * @param {string} name
 * @param {string[]} files
 * @param {number} features
 * @param {number} inlinedSize functions up to this size are inlined here, since V8 does not do it
 */
function assemble(name, files, features, inlinedSize) {
  const module = binaryen.parseText(`(module ${files.map((file) => readFileSync(file, "utf8")).join("\n")}\n)`);
  module.setFeatures(features);
  if (!module.validate()) throw new Error(`${name} is not valid Wasm`);
  binaryen.setOptimizeLevel(3);
  binaryen.setShrinkLevel(0);
  binaryen.setAlwaysInlineMaxSize(inlinedSize);
  module.optimize();
  writeFileSync(join(dist, name), module.emitBinary());
}
