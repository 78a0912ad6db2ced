import { existsSync, readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { defaultCacheDir } from "../cache-folder.js";
import { readInput } from "../input/read.js";
import { withSlashes } from "../input/walk.js";
import { PolicyError, UsageError } from "../model/errors.js";
import type { Notice } from "../model/notice.js";
import { isObject, type JsonObject } from "../model/value.js";
import type { RegoSource, RegoVersion } from "../toolchain/protocol.js";
import { isAddress, shownAddress } from "./addresses.js";
import { isBundlePath, readBundle, type StockBundle } from "./bundle.js";
import type { CacheEntry } from "./cache.js";
import { loadData, mergeData } from "./data.js";
import { isRego, type PolicyFile, readFiles } from "./files.js";
import type { PolicyOptions } from "./options.js";
import { packsNamed, withLibraries, withLibraryCapabilities } from "./packs.js";
import type { ProgramOptions } from "./program.js";
import { readPullRecord } from "./pull-record.js";

export interface PolicySources {
  /** The paths that were looked in. */
  paths: readonly string[];
  /** With the libraries that they import. */
  rego: RegoSource[];
  /** The files that are not Rego, which may or may not be policies. */
  others: PolicyFile[];
  packs: string[];
  stockBundles: StockBundle[];
  data: JsonObject;
  /** Set when a bundle from `build` is among the paths. */
  bundled: boolean;
  compile: ProgramOptions;
  notices: Notice[];
}

export const DEFAULT_FOLDER = "policy";

/** `extensions` are those of the files in a folder that may be policies. */
export function findSources(options: PolicyOptions, extensions: readonly string[]): PolicySources {
  const policyFile = new RegExp(`\\.(${extensions.join("|")})$`, "i");
  const { cwd, regoVersion, modules } = options;
  if (regoVersion !== undefined && regoVersion !== "v0" && regoVersion !== "v1") {
    throw new UsageError(`the Rego version must be v0 or v1, not "${regoVersion}"`);
  }
  const notices: Notice[] = [];
  const paths = options.policy ?? (modules ? [] : defaultPaths(cwd, notices));
  const data = loadData(options.data ?? [], cwd, notices);
  const files = new Map<string, PolicyFile & { version?: RegoVersion | undefined }>();
  const packs = new Set<string>();
  const stockBundles: StockBundle[] = [];
  const prebuilt = new Map<string, CacheEntry<unknown>>();
  const bundles = new Map<string, string>();
  for (const path of paths) {
    const named = packsNamed(path);
    if (isAddress(path) && !existsSync(resolve(cwd ?? "", path))) {
      const next = "pass it to --update, or name it in policycheck.yaml and run `policycheck pull`";
      throw new UsageError(`-p takes a path, and ${shownAddress(path)} is an address; ${next}`);
    }
    if (named) for (const pack of named) packs.add(pack);
    else if (isBundlePath(path, cwd)) bundles.set(resolve(cwd ?? "", path), path);
    else {
      const found = readFiles(path, policyFile, cwd);
      const inside = found[0]?.named ? [] : bundlesIn(path, found.length === 0, cwd);
      if (found.length + inside.length === 0) throw new PolicyError("this folder holds no policies", { file: path });
      for (const file of found) files.set(resolve(cwd ?? "", file.path), file);
      for (const bundle of inside) bundles.set(resolve(cwd ?? "", bundle), bundle);
    }
  }
  for (const [absolute, path] of bundles) {
    const bundle = readBundle(path, cwd);
    mergeData(data, bundle.data, path);
    for (const file of bundle.files) files.set(`${absolute}:${file.path}`, file);
    for (const pack of bundle.packs) packs.add(pack);
    if (bundle.stock) stockBundles.push(bundle.stock);
    if (bundle.program) prebuilt.set(bundle.program.key, bundle.program);
  }
  for (const [path, text] of Object.entries(modules ?? {}))
    files.set(`memory:${path}`, { path, text, named: true, version: regoVersion });

  const all = [...files];
  const holdsRego = ([key, file]: (typeof all)[number]): boolean => isRego(file) || key.startsWith("memory:");
  const rego = all
    .filter(holdsRego)
    .map(([, { path, text, version }]) => ({ path, text, version: version ?? regoVersion }));
  return {
    paths,
    rego: withLibraries(rego),
    others: all.filter((entry) => !holdsRego(entry)).map(([, file]) => file),
    packs: [...packs],
    stockBundles,
    data,
    bundled: prebuilt.size > 0,
    compile: compileOptions(options, prebuilt, rego),
    notices,
  };
}

/** A folder's bundles are those that were pulled into it, or any at its top if it holds nothing else. */
function bundlesIn(folder: string, holdsNoPolicies: boolean, cwd: string | undefined): string[] {
  const pulled = [...readPullRecord(folder, cwd).values()].flatMap(({ bundles }) => bundles);
  const names = pulled.length === 0 && holdsNoPolicies ? readdirSync(resolve(cwd ?? "", folder)).sort() : pulled;
  return names.map((name) => withSlashes(join(folder, name))).filter((path) => isBundlePath(path, cwd));
}

function defaultPaths(cwd: string | undefined, notices: Notice[]): string[] {
  if (existsSync(resolve(cwd ?? "", DEFAULT_FOLDER))) return [DEFAULT_FOLDER];
  notices.push({
    code: "default-packs",
    message: `there is no ./${DEFAULT_FOLDER} folder, so the built-in packs run; choose policies with -p`,
  });
  return ["builtin"];
}

function compileOptions(
  options: PolicyOptions,
  prebuilt: ProgramOptions["prebuilt"],
  rego: readonly RegoSource[],
): ProgramOptions {
  const { strict, showBuiltinErrors, capabilities, cacheDir = defaultCacheDir(), cwd } = options;
  return {
    strict,
    showBuiltinErrors,
    capabilities: capabilities ? withLibraryCapabilities(readCapabilities(capabilities, cwd), rego) : undefined,
    cacheDir: cacheDir ? resolve(cwd ?? "", cacheDir) : undefined,
    prebuilt,
  };
}

function readCapabilities(file: string, cwd: string | undefined): string {
  const { value, text } = readInput(file, { cwd, parser: "json", lenient: true });
  if (isObject(value)) return text();
  throw new UsageError("capabilities must be a JSON object, as `opa capabilities --current` prints", { file });
}
