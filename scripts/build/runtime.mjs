import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import binaryen from "binaryen";
import { dist, filesUnder, root } from "./files.mjs";

/** Assembles the functions that are linked into every policy. Small ones are inlined here, since V8 does not. */
export function buildRuntime() {
  const folder = join(root, "src", "toolchain", "runtime");
  // Wasm wants imports before anything else.
  const files = new Set([join(folder, "imports.wat"), ...filesUnder(folder)]);
  const module = binaryen.parseText(`(module ${[...files].map((file) => readFileSync(file, "utf8")).join("\n")}\n)`);
  module.setFeatures(binaryen.Features.BulkMemory | binaryen.Features.BulkMemoryOpt);
  if (!module.validate()) throw new Error("the runtime is not valid Wasm");
  binaryen.setOptimizeLevel(3);
  binaryen.setShrinkLevel(0);
  binaryen.setAlwaysInlineMaxSize(24);
  module.optimize();
  writeFileSync(join(dist, "runtime.wasm"), module.emitBinary());
}
