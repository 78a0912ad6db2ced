import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { UsageError } from "./model/errors.js";

let root: string | undefined;

/** A path inside the installed package. */
export function packagePath(...segments: string[]): string {
  root ??= packageRoot();
  return join(root, ...segments);
}

/** This module is one folder deep, both in src/ and in dist/. A bundler that copies it elsewhere leaves the Wasm behind. */
function packageRoot(): string {
  // Node has `filename` from 20.11. It is quicker, since reading a URL takes a fiftieth of a short run.
  const file = import.meta.filename ?? (import.meta.url && fileURLToPath(import.meta.url));
  const folder = file && join(file, "..", "..");
  if (folder && existsSync(join(folder, "dist", "runtime.wasm"))) return folder;
  throw new UsageError(
    'policycheck cannot find its own Wasm files; if you bundle your program, mark "policycheck" as external (in esbuild, --external:policycheck)',
  );
}

/** A small Wasm module in dist/, compiled at its first use. */
export function shippedModule(name: string): () => WebAssembly.Module {
  let compiled: WebAssembly.Module | undefined;
  return () => (compiled ??= new WebAssembly.Module(readFileSync(packagePath("dist", name))));
}

/** Defers loading a dependency until its first use, so that runs without it start faster. `./` starts a file in dist/. */
export function lazyDependency<Exports>(name: string): () => Exports {
  let loaded: Exports | undefined;
  return () => {
    loaded ??= createRequire(packagePath("dist", "index.js"))(name) as Exports;
    return loaded;
  };
}
