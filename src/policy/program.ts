import { packagePath } from "../assets.js";
import type { Host } from "../engine/builtins/builtin.js";
import { Evaluator } from "../engine/evaluator.js";
import { compileModule, type PolicyModule } from "../engine/instance.js";
import type { JsonObject } from "../model/value.js";
import { sha256 } from "../sha256.js";
import { type Compiled, compile, outline } from "../toolchain/opa.js";
import type { CompileOptions, CompileRequest, ModuleOutline, RegoSource } from "../toolchain/protocol.js";
import { toolchainId, version } from "../version.js";
import { type CacheEntry, readEntry, writeEntry } from "./cache.js";
import { CrossCheckingEvaluator } from "./cross-check.js";

/** What to compile sources for. */
export interface Target<Catalogue> {
  /** Part of the cache key. Holds whatever, beside the sources, decides what `choose` returns. */
  key: string;
  /** `catalogue` says what the entrypoints are. It is kept with the module, as JSON, so that a cached program needs no outline. */
  choose(modules: ModuleOutline[]): Pick<CompileRequest, "entrypoints" | "tests"> & { catalogue: Catalogue };
}

export interface ProgramOptions extends CompileOptions {
  /** Nothing is cached when there is no cache folder. */
  cacheDir?: string | undefined;
  /** Programs that came compiled in bundles, by their `key`. */
  prebuilt?: ReadonlyMap<string, CacheEntry<unknown>> | undefined;
  /** The program's evaluators compare each answer with that of OPA's interpreter. */
  crossCheck?: boolean | undefined;
}

export type ProgramFacts<Catalogue> = Omit<Compiled, "wasm"> & { catalogue: Catalogue };

export interface Program<Catalogue> extends CacheEntry<ProgramFacts<Catalogue>> {
  /** A hash of all that it was compiled from and with. */
  readonly key: string;
  /** Compiled by V8 at first use. */
  module(): PolicyModule;
  evaluator(host: Host, data: JsonObject): Evaluator;
}

/** Compiles sources, or finds them compiled: in the cache, or shipped with the package. */
export function buildProgram<Catalogue>(
  sources: readonly RegoSource[],
  target: Target<Catalogue>,
  { cacheDir, prebuilt, crossCheck, strict, capabilities, showBuiltinErrors, probes }: ProgramOptions = {},
): Program<Catalogue> {
  const options = { strict: !!strict, capabilities, showBuiltinErrors: !!showBuiltinErrors, probes: !!probes };
  const key = JSON.stringify([toolchainId, version, options, target.key, sources]);
  const find = (folder: string | undefined): CacheEntry<ProgramFacts<Catalogue>> | undefined =>
    folder === undefined ? undefined : readEntry(folder, key);
  let entry =
    ((prebuilt?.size ? prebuilt.get(sha256(key)) : undefined) as CacheEntry<ProgramFacts<Catalogue>> | undefined) ??
    find(cacheDir) ??
    find(packagePath("dist", "packs"));
  if (entry === undefined) {
    const { catalogue, ...choice } = target.choose(outline(sources));
    const { wasm, ...facts } = compile({ sources, ...choice, ...options });
    entry = { wasm, facts: { ...facts, catalogue } };
    if (cacheDir !== undefined) writeEntry(cacheDir, key, entry);
  }
  const { wasm, facts } = entry;
  let compiled: PolicyModule | undefined;
  const module = (): PolicyModule => (compiled ??= compileModule(wasm, facts.inputShape));
  return {
    wasm,
    facts,
    get key() {
      return sha256(key);
    },
    module,
    evaluator(host, data) {
      if (!crossCheck) return new Evaluator(module(), host, data);
      const modules = outline(sources);
      const { entrypoints } = target.choose(modules);
      return new CrossCheckingEvaluator(module(), host, data, { sources, modules, entrypoints, options });
    },
  };
}
