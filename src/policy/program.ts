import { existsSync, readFileSync } from "node:fs";
import { packagePath } from "../assets.js";
import type { Host } from "../engine/builtins/builtin.js";
import { Evaluator } from "../engine/evaluator.js";
import { compileModule, type PolicyModule } from "../engine/instance.js";
import type { JsonObject } from "../model/value.js";
import { sha256 } from "../sha256.js";
import { type Compiled, compile, outline } from "../toolchain/opa.js";
import type { CompileOptions, CompileRequest, ModuleOutline, RegoSource } from "../toolchain/protocol.js";
import { toolchainId, version } from "../version.js";
import { type CacheEntry, entryOf, readEntry, writeEntry } from "./cache.js";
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
  sources(): readonly RegoSource[];
  /** Compiled by V8 at first use. */
  module(): PolicyModule;
  evaluator(host: Host, data: JsonObject): Evaluator;
}

/** Compiles sources, or finds them compiled in the cache or in a bundle. */
export function buildProgram<Catalogue>(
  sources: readonly RegoSource[],
  target: Target<Catalogue>,
  given: ProgramOptions = {},
): Program<Catalogue> {
  const { cacheDir, prebuilt } = given;
  const key = keyOf(sources, target, given);
  let entry =
    ((prebuilt?.size ? prebuilt.get(sha256(key)) : undefined) as CacheEntry<ProgramFacts<Catalogue>> | undefined) ??
    (cacheDir === undefined ? undefined : readEntry<ProgramFacts<Catalogue>>(cacheDir, key));
  if (entry === undefined) {
    const { catalogue, ...choice } = target.choose(outline(sources));
    const { wasm, ...facts } = compile({ sources, ...choice, ...compileOptionsOf(given) });
    entry = { wasm, facts: { ...facts, catalogue } };
    if (cacheDir !== undefined) writeEntry(cacheDir, key, entry);
  }
  return programOf(
    entry,
    () => sources,
    () => target,
    given,
  );
}

/**
 * A program that the build has compiled, whose sources are read only if something asks for them.
 * While the build has not yet written it, it is compiled, which is how the build gets it.
 */
export function shippedProgram<Catalogue>(
  name: string,
  readSources: () => readonly RegoSource[],
  targetOf: (sources: readonly RegoSource[]) => Target<Catalogue>,
  options: Pick<ProgramOptions, "cacheDir" | "crossCheck">,
): Program<Catalogue> {
  let read: readonly RegoSource[] | undefined;
  const sources = (): readonly RegoSource[] => (read ??= readSources());
  const path = packagePath("dist", name);
  if (!existsSync(path)) return buildProgram(sources(), targetOf(sources()), options);
  return programOf(entryOf(readFileSync(path)), sources, () => targetOf(sources()), options);
}

function compileOptionsOf({ strict, capabilities, showBuiltinErrors, probes }: ProgramOptions): CompileOptions {
  return { strict: !!strict, capabilities, showBuiltinErrors: !!showBuiltinErrors, probes: !!probes };
}

function keyOf(sources: readonly RegoSource[], target: Target<unknown>, options: ProgramOptions): string {
  return JSON.stringify([toolchainId, version, compileOptionsOf(options), target.key, sources]);
}

function programOf<Catalogue>(
  { wasm, facts }: CacheEntry<ProgramFacts<Catalogue>>,
  sources: () => readonly RegoSource[],
  target: () => Target<Catalogue>,
  given: ProgramOptions,
): Program<Catalogue> {
  let compiled: PolicyModule | undefined;
  const module = (): PolicyModule => (compiled ??= compileModule(wasm, facts.inputShape));
  return {
    wasm,
    facts,
    get key() {
      return sha256(keyOf(sources(), target(), given));
    },
    sources,
    module,
    evaluator(host, data) {
      if (!given.crossCheck) return new Evaluator(module(), host, data);
      const modules = outline(sources());
      const { entrypoints } = target().choose(modules);
      const policy = { sources: sources(), modules, entrypoints, options: compileOptionsOf(given) };
      return new CrossCheckingEvaluator(module(), host, data, policy);
    },
  };
}
