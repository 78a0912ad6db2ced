import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import wabt from "wabt";
import { dist, filesUnder, root } from "./files.mjs";

/** Assembles the functions that are linked into every policy. */
export async function buildRuntime() {
  const folder = join(root, "src", "toolchain", "runtime");
  // Wasm wants imports before anything else.
  const files = new Set([join(folder, "imports.wat"), ...filesUnder(folder)]);
  const text = [...files].map((file) => readFileSync(file, "utf8")).join("\n");
  const module = (await wabt()).parseWat("runtime.wat", `(module ${text}\n)`);
  module.validate();
  writeFileSync(join(dist, "runtime.wasm"), module.toBinary({}).buffer);
}
