import { readdirSync, readFileSync } from "node:fs";
import { packagePath } from "../assets.js";
import { PolicyError } from "../model/errors.js";
import type { Rule } from "../model/rule.js";
import type { RegoSource } from "../toolchain/protocol.js";
import { isRego, isRegoTest } from "./files.js";

const PACKS = ["azure", "dockerfile", "kubernetes", "terraform"];

/** The packs that a `-p` value names, or undefined when it is a path. */
export function packsNamed(value: string): string[] | undefined {
  if (value === "builtin") return PACKS;
  if (!value.startsWith("builtin:")) return undefined;
  const name = value.slice("builtin:".length);
  if (!PACKS.includes(name)) throw new PolicyError(`there is no built-in pack "${name}": use ${PACKS.join(", ")}`);
  return [name];
}

export function packNamespace(pack: string): string {
  return `policycheck.packs.${pack}`;
}

export function isPackNamespace(name: string): boolean {
  return PACKS.some((pack) => packNamespace(pack) === name);
}

/** The packs' sources with their libraries. All of them, without tests, ship compiled. */
export function packSources(packs: readonly string[] = PACKS, { tests = false } = {}): RegoSource[] {
  return [...packs, "lib"].flatMap((folder) => shippedSources(folder, tests));
}

/** Adds the libraries under `data.policycheck` when a source mentions them, unless it has them, as a bundle does. */
export function withLibraries(sources: readonly RegoSource[]): RegoSource[] {
  if (!sources.some(({ text }) => /\bdata(\.|\[["`])policycheck\b|^package policycheck\b/m.test(text)))
    return [...sources];
  const isCopied = (library: RegoSource): boolean =>
    sources.some(({ path, text }) => path === library.path || text === library.text);
  return [...sources, ...shippedSources("lib").filter((library) => !isCopied(library))];
}

/** The Rego in one folder of the package's policy/. */
export function shippedSources(folder: string, tests = false): RegoSource[] {
  return readdirSync(packagePath("policy", folder))
    .sort()
    .filter((path) => isRego({ path }) && (tests || !isRegoTest({ path })))
    .map((name) => ({
      path: `builtin:${folder}/${name}`,
      text: readFileSync(packagePath("policy", folder, name), "utf8"),
      version: "v1",
    }));
}

export function isPackRule({ file }: Pick<Rule, "file">): boolean {
  return file?.startsWith("builtin:") ?? false;
}
