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
import { CrossCheckingEvaluator, type Origin } from "./cross-check.js";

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
  /**
   * Given by a check, which can take its verdicts from a module with probes or from one without. Whichever is stored
   * is used. Otherwise this says which to compile, so that a check that will show lines compiles only once.
   */
  prefersProbes?: boolean | undefined;
  /** The program's evaluators compare each answer with that of OPA's interpreter. */
  crossCheck?: boolean | undefined;
}

export type ProgramFacts<Catalogue> = Omit<Compiled, "wasm"> & {
  catalogue: Catalogue;
  hasProbes?: boolean | undefined;
};

export interface Program<Catalogue> extends CacheEntry<ProgramFacts<Catalogue>> {
  /** A hash of all that it was compiled from and with. */
  readonly key: string;
  sources(): readonly RegoSource[];
  /** Compiled by V8 at first use. */
  module(): PolicyModule;
  /** The same module if it has probes, and otherwise one that is compiled with them. */
  probedModule(): PolicyModule;
  evaluator(host: Host, data: JsonObject): Evaluator;
}

/** Compiles sources, or finds them compiled in the cache or in a bundle. */
export function buildProgram<Catalogue>(
  sources: readonly RegoSource[],
  target: Target<Catalogue>,
  given: ProgramOptions = {},
): Program<Catalogue> {
  const { prefersProbes, showBuiltinErrors } = given;
  // Built-ins that show their errors are answered by the host, where probes cannot follow their values.
  const wanted = prefersProbes && !showBuiltinErrors ? { ...given, probes: true } : given;
  const other = prefersProbes === undefined || showBuiltinErrors ? undefined : { ...given, probes: !prefersProbes };
  const entry =
    storedEntry(sources, target, wanted) ??
    (other && storedEntry(sources, target, other)) ??
    compiledEntry(sources, target, wanted);
  return programOf(
    entry,
    () => sources,
    () => target,
    given,
  );
}

function storedEntry<Catalogue>(
  sources: readonly RegoSource[],
  target: Target<Catalogue>,
  options: ProgramOptions,
): CacheEntry<ProgramFacts<Catalogue>> | undefined {
  const { cacheDir, prebuilt } = options;
  const key = keyOf(sources, target, options);
  const bundled = prebuilt?.size ? prebuilt.get(sha256(key)) : undefined;
  return (
    (bundled as CacheEntry<ProgramFacts<Catalogue>>) ?? (cacheDir === undefined ? undefined : readEntry(cacheDir, key))
  );
}

function compiledEntry<Catalogue>(
  sources: readonly RegoSource[],
  target: Target<Catalogue>,
  options: ProgramOptions,
): CacheEntry<ProgramFacts<Catalogue>> {
  const { catalogue, ...choice } = target.choose(outline(sources));
  const { wasm, ...facts } = compile({ sources, ...choice, ...compileOptionsOf(options) });
  const entry = { wasm, facts: { ...facts, catalogue, hasProbes: options.probes } };
  if (options.cacheDir !== undefined) writeEntry(options.cacheDir, keyOf(sources, target, options), entry);
  return entry;
}

/**
 * A program that the build has compiled, whose sources are read only if something asks for them.
 * While the build has not yet written it, it is compiled, which is how the build gets it.
 */
export function shippedProgram<Catalogue>(
  name: string,
  readSources: () => readonly RegoSource[],
  targetOf: (sources: readonly RegoSource[]) => Target<Catalogue>,
  given: Pick<ProgramOptions, "cacheDir" | "crossCheck">,
): Program<Catalogue> {
  const options = { ...given, isBuiltIn: true };
  let read: readonly RegoSource[] | undefined;
  const sources = (): readonly RegoSource[] => (read ??= readSources());
  const path = packagePath("dist", name);
  if (!existsSync(path)) return buildProgram(sources(), targetOf(sources()), options);
  return programOf(entryOf(readFileSync(path)), sources, () => targetOf(sources()), options);
}

function compileOptionsOf({
  strict,
  capabilities,
  showBuiltinErrors,
  probes,
  isBuiltIn,
}: ProgramOptions): CompileOptions {
  return { strict: !!strict, capabilities, showBuiltinErrors: !!showBuiltinErrors, probes: !!probes, isBuiltIn };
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
    probedModule() {
      const probed = { ...given, showBuiltinErrors: false, probes: true, prefersProbes: undefined };
      return facts.hasProbes ? module() : buildProgram(sources(), target(), probed).module();
    },
    evaluator(host, data) {
      if (given.isBuiltIn && !given.crossCheck) return new Evaluator(module(), host, data);
      const origin = (): Origin => {
        const modules = outline(sources());
        const { entrypoints, tests = false } = target().choose(modules);
        return { sources: sources(), modules, entrypoints, options: { ...compileOptionsOf(given), tests } };
      };
      return new CrossCheckingEvaluator(module(), host, data, origin, given.crossCheck);
    },
  };
}
