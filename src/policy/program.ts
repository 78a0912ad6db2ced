import { packagePath } from "../assets.js";
import { compileModule, type PolicyModule } from "../engine/instance.js";
import { sha256 } from "../sha256.js";
import { type Compiled, compile, outline } from "../toolchain/opa.js";
import type { CompileOptions, CompileRequest, ModuleOutline, RegoSource } from "../toolchain/protocol.js";
import { toolchainId, version } from "../version.js";
import { type CacheEntry, readEntry, writeEntry } from "./cache.js";

/** What to compile sources for. */
export interface Target<Plan> {
  /** Part of the cache key. Holds whatever, beside the sources, decides what `choose` returns. */
  key: string;
  /** `plan` is kept with the module, as JSON, so that a cached program needs no outline. */
  choose(modules: ModuleOutline[]): Pick<CompileRequest, "entrypoints" | "tests"> & { plan: Plan };
}

export interface ProgramOptions extends CompileOptions {
  /** Without one, nothing is cached. */
  cacheDir?: string | undefined;
  /** Programs that came compiled in bundles, by their `key`. */
  prebuilt?: ReadonlyMap<string, CacheEntry<unknown>> | undefined;
}

export type ProgramFacts<Plan> = Omit<Compiled, "wasm"> & { plan: Plan };

export interface Program<Plan> extends CacheEntry<ProgramFacts<Plan>> {
  /** A hash of all that it was compiled from and with. */
  readonly key: string;
  /** Compiled by V8 at first use. */
  module(): PolicyModule;
}

/** Compiles sources, or finds them compiled: in the cache, or shipped with the package. */
export function buildProgram<Plan>(
  sources: readonly RegoSource[],
  target: Target<Plan>,
  { cacheDir, prebuilt, strict, capabilities, showBuiltinErrors, probes }: ProgramOptions = {},
): Program<Plan> {
  const options = { strict: !!strict, capabilities, showBuiltinErrors: !!showBuiltinErrors, probes: !!probes };
  const key = JSON.stringify([toolchainId, version, options, target.key, sources]);
  const find = (folder: string | undefined): CacheEntry<ProgramFacts<Plan>> | undefined =>
    folder === undefined ? undefined : readEntry(folder, key);
  let entry =
    ((prebuilt?.size ? prebuilt.get(sha256(key)) : undefined) as CacheEntry<ProgramFacts<Plan>> | undefined) ??
    find(cacheDir) ??
    find(packagePath("dist", "packs"));
  if (entry === undefined) {
    const { plan, ...choice } = target.choose(outline(sources));
    const { wasm, ...facts } = compile({ sources, ...choice, ...options });
    entry = { wasm, facts: { ...facts, plan } };
    if (cacheDir !== undefined) writeEntry(cacheDir, key, entry);
  }
  const { wasm, facts } = entry;
  let module: PolicyModule | undefined;
  return {
    wasm,
    facts,
    get key() {
      return sha256(key);
    },
    module: () => (module ??= compileModule(wasm, facts.inputShape)),
  };
}
