import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

/** A path inside the installed package. This module is one folder deep, both in src/ and bundled in dist/. */
export function packagePath(...segments: string[]): string {
  return join(fileURLToPath(import.meta.url), "..", "..", ...segments);
}

/** Defers loading a dependency until its first use, so that runs without it start faster. */
export function lazyDependency<Exports>(name: string): () => Exports {
  let loaded: Exports | undefined;
  return () => {
    loaded ??= createRequire(import.meta.url)(name) as Exports;
    return loaded;
  };
}
