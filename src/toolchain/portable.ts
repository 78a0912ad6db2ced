/** The operations of go/opa/portable. */
import { askOpa } from "./opa.js";
import type { DefinitionId, RegoSource } from "./protocol.js";

/** Some definitions of a set, or all that a reference such as `data.main.deny` leads to. */
export type Root = { definitions: DefinitionId[] } | { ref: string };

/** For each root, the only values of `input.kind` for which it can have members, or null when that is not certain. */
export function reportedKinds(sources: readonly RegoSource[], roots: readonly Root[]): (string[] | null)[] {
  return askOpa("kinds", { sources, roots });
}

/** All the Rego that a root uses, moved beneath a prefix in `data`. Its paths leave that prefix out. */
export interface Extract {
  /** One of the modules has syntax that v0 lacks, such as a template string. Otherwise they can be read as v0. */
  needsV1: boolean;
  /** They reach `data` through imports alone. */
  modules: string[];
  packages: string[][];
  rules: string[][];
  reads: DataRead[];
  /** The paths in `data` that `with` replaces. */
  replaced: string[][];
  /** The calls of built-in functions. */
  calls: { name: string; file: string; line: number }[];
}

export interface DataRead {
  /** The reference's keys, up to the first that is not a string. */
  path: string[];
  /** Each of its keys: a string, `true` for another key that is looked up, or `false` for a loop over them all. */
  steps: (string | boolean)[];
  /** Some package's name starts as it does. */
  isInPackage: boolean;
  file: string;
  line: number;
}

export function extract(sources: readonly RegoSource[], parts: readonly (Root & { prefix: string[] })[]): Extract[] {
  return parts.length > 0 ? askOpa("extract", { sources, parts }) : [];
}

/** Checks the sources, and gives the first release of OPA that has all that they use, or "" if none has. */
export function oldestOpa(sources: readonly RegoSource[]): string {
  return askOpa("oldestOpa", { sources });
}
