import { dirname, join, resolve } from "node:path";
import { parseInput } from "../../input/read.js";
import { memoised } from "../../model/collections.js";
import type { InputFile } from "../../model/document.js";
import { InputError } from "../../model/errors.js";
import { isObject, type Json, valueAt } from "../../model/value.js";
import { isFile, isFolder, type Repository } from "../repository.js";
import { reachOf } from "../top-level.js";

export const KUSTOMIZATION_FILE = /(^|[/\\])(kustomization\.ya?ml|Kustomization)$/;
const NAMES = ["kustomization.yaml", "kustomization.yml", "Kustomization"];

/** These lists may name other kustomizations, on disk or in a git repository. */
const INCLUDING = ["resources", "bases", "components"];
/** These lists name the settings of built-in plugins, which may name files in their turn. */
const CONFIGURING = ["generators", "transformers", "validators"];
const LISTING_FILES = [...INCLUDING, ...CONFIGURING, "crds", "configurations", "patchesStrategicMerge"];
/** Under these keys, at any depth, stands the name of a file. */
const NAMING_FILES = ["path", "paths", "files", "envs", "env", "targetFilePath"];
/** Under these keys, `path` is a path within an object. */
const NOT_FILES = ["fieldSpecs", "fields", "patch", "target", "targets", "source", "valuesInline"];

const REMOTE = /^(?:git::)?(?:[a-z][a-z0-9+.-]*:\/\/(?:[^/?#]*@)?|[\w.-]+@|(?=github\.com[/:]))(\[[^\]]*\]|[^/:?#]*)/i;

export interface Remote {
  host: string;
  /** The address up to where its path starts, as in `ssh://deploy@example.com:2222/`. */
  prefix: string;
}

/** What a kustomization names. All its paths are absolute. */
export interface Kustomization {
  path: string;
  /** Undefined when it is not valid YAML, which Kustomize itself will report. */
  written: InputFile | undefined;
  isComponent: boolean;
  /** The folders that it includes, in order. */
  folders: string[];
  /** The files that it reads, itself among them. */
  files: string[];
  /** Those of the files that become only text in a ConfigMap or Secret. */
  embedded: string[];
  /** Each thing that it would download. */
  remotes: Remote[];
}

/** Reads each kustomization, and each file that one names, at most once. */
export class Kustomizations {
  readonly in = memoised((folder): Kustomization | undefined => {
    const path = kustomizationIn(folder);
    return path === undefined ? undefined : this.#read(path);
  });
  readonly parsed = memoised((path): InputFile | undefined =>
    this.repository.holds(path) ? this.repository.parsed(path) : undefined,
  );
  readonly includedBy = (folder: string): readonly string[] => this.in(folder)?.folders ?? [];

  constructor(private readonly repository: Repository) {}

  /** The files that a build of the folder reads. */
  filesFrom(folder: string): Set<string> {
    return new Set([...reachOf(folder, this.includedBy)].flatMap((each) => this.in(each)?.files ?? []));
  }

  #read(path: string): Kustomization {
    const written = this.parsed(path);
    const value = withLowerKeys(written?.documents[0]?.value);
    const at = (name: string): string => resolve(dirname(path), name);
    const listed = (keys: readonly string[]): string[] =>
      keys.flatMap((key) => textsIn(valueAt(value, [key.toLowerCase()])));
    const plugins = listed(CONFIGURING).flatMap((name) =>
      name.includes("\n")
        ? filesNamedIn(inlineYaml(name)?.value ?? null)
        : this.#namedByPlugins(at(name), new Set([dirname(path)])),
    );
    const names = [...listed(LISTING_FILES), ...filesNamedIn(value), ...plugins].filter((name) => !name.includes("\n"));
    const local = names.filter((name) => !REMOTE.test(name)).map(at);
    return {
      path,
      written,
      isComponent: valueAt(value, ["kind"]) === "Component",
      folders: local.filter(isFolder),
      files: [path, ...local.filter((each) => !isFolder(each))],
      embedded: filesNamedIn(["configmapgenerator", "secretgenerator"].map((key) => valueAt(value, [key]) ?? null)).map(
        at,
      ),
      remotes: names.flatMap(remoteOf),
    };
  }

  /** The settings of plugins may be one file, or the resources of another kustomization. */
  #namedByPlugins(path: string, seen: Set<string>): string[] {
    if (!isFolder(path)) return filesNamedIn(this.parsed(path)?.value ?? null);
    if (seen.has(path)) return [];
    seen.add(path);
    const value = withLowerKeys(this.parsed(kustomizationIn(path) ?? path)?.documents[0]?.value);
    const names = INCLUDING.flatMap((key) => textsIn(valueAt(value, [key])));
    return names.flatMap((name) => this.#namedByPlugins(resolve(path, name), seen));
  }
}

export function remoteOf(name: string): Remote[] {
  const [start, host] = REMOTE.exec(name) ?? [];
  if (start === undefined || host === undefined) return [];
  const [rest] = /^(:\d+\/|[:/])?/.exec(name.slice(start.length)) as RegExpExecArray;
  return [{ host: host.toLowerCase(), prefix: `${start}${rest}`.replace(/^git::/i, "") }];
}

function kustomizationIn(folder: string): string | undefined {
  return NAMES.map((name) => join(folder, name)).find(isFile);
}

/** Kustomize matches the keys of a kustomization whatever their case. */
function withLowerKeys(value: Json | undefined): Json {
  return isObject(value)
    ? Object.fromEntries(Object.entries(value).map(([key, member]) => [key.toLowerCase(), member]))
    : {};
}

function textsIn(value: Json | undefined): string[] {
  return [value].flat().filter((each) => typeof each === "string");
}

/** A generator's file may be written as `key=path`. */
function filesNamedIn(value: Json): string[] {
  if (Array.isArray(value)) return value.flatMap(filesNamedIn);
  const has = (keys: readonly string[], key: string): boolean =>
    keys.some((each) => each.toLowerCase() === key.toLowerCase());
  return Object.entries(isObject(value) ? value : {}).flatMap(([key, member]) => {
    if (has(NAMING_FILES, key)) return textsIn(member).map((name) => name.replace(/^[\w.-]+=/, ""));
    return has(NOT_FILES, key) ? [] : filesNamedIn(member);
  });
}

/** A patch, or a plugin's settings, may be written into the kustomization as text. */
export function inlineYaml(text: string): InputFile | undefined {
  try {
    return parseInput(text, "-", { parser: "yaml", lenient: true });
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
