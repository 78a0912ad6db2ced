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
  const folder = import.meta.url ? join(fileURLToPath(import.meta.url), "..", "..") : undefined;
  if (folder !== undefined && existsSync(join(folder, "dist", "runtime.wasm"))) return folder;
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
