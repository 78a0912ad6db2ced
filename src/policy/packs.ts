import { readdirSync, readFileSync } from "node:fs";
import { packagePath } from "../assets.js";
import { PolicyError } from "../model/errors.js";
import type { Rule } from "../model/rule.js";
import type { RegoSource } from "../toolchain/protocol.js";
import { isRego, isRegoTest } from "./files.js";

const PACKS = ["azure", "compose", "dockerfile", "kubernetes", "terraform"];

/** Reports the mistakes in the settings of the Kubernetes pack. */
export const KUBERNETES_SETTINGS_RULE = "kubernetes.settings";

/** The releases that added rules, oldest first. A rule's METADATA names one of them as `since`. */
const RELEASES = ["0.1", "0.2"];

/**
 * The packs that a `-p` value names, or undefined when it is a path. Each is a name, followed by `@` and a release if
 * the value has one. Bundles store them in this form.
 */
export function packsNamed(value: string): string[] | undefined {
  const match = /^builtin(?::([^@]*))?(?:@(.*))?$/s.exec(value);
  if (!match) return undefined;
  const [, name, release] = match;
  if (name !== undefined && !PACKS.includes(name))
    throw new PolicyError(`there is no built-in pack "${name}": use ${PACKS.join(", ")}`);
  const names = name === undefined ? PACKS : [name];
  if (release === undefined) return names;
  checkRelease(release);
  return names.map((pack) => `${pack}@${release}`);
}

function checkRelease(release: string): void {
  if (!RELEASES.includes(release))
    throw new PolicyError(`the built-in packs have no release "${release}": use ${RELEASES.join(" or ")}`);
}

export function packNames(chosen: readonly string[]): string[] {
  return [...new Set(chosen.map((choice) => choice.replace(/@.*/, "")))];
}

/** Whether one of the chosen packs has the rule, at the release that it was chosen at. */
export function isChosen({ namespace, since = "" }: Rule, chosen: readonly string[]): boolean {
  return chosen.some((choice) => {
    const [name = "", release] = choice.split("@");
    if (packNamespace(name) !== namespace) return false;
    if (release === undefined) return true;
    checkRelease(release);
    return RELEASES.indexOf(since) <= RELEASES.indexOf(release);
  });
}

export function packNamespace(pack: string): string {
  return `policycheck.packs.${pack}`;
}

export function isPackNamespace(name: string): boolean {
  return PACKS.some((pack) => packNamespace(pack) === name);
}

/** The packs' sources with their libraries. All of them, without tests, ship compiled. */
export function packSources(packs: readonly string[] = PACKS, { tests = false } = {}): RegoSource[] {
  return [...packNames(packs), "lib"].flatMap((folder) => shippedSources(folder, tests));
}

/** Adds the libraries under `data.policycheck` when a source mentions them, unless it has them, as a bundle does. */
export function withLibraries(sources: readonly RegoSource[]): RegoSource[] {
  if (!sources.some(({ text }) => /\bdata(\.|\[["`])policycheck\b|^package policycheck\b/m.test(text)))
    return [...sources];
  const isCopied = (library: RegoSource): boolean =>
    sources.some(({ path, text }) => path === library.path || text === library.text);
  return [...sources, ...shippedSources("lib").filter((library) => !isCopied(library))];
}

/** The libraries call `parse_config`. It is allowed for them, unless that would let the user's own sources call it too. */
export function withLibraryCapabilities(capabilities: string, sources: readonly RegoSource[]): string {
  const own = sources.filter(({ path }) => !path.startsWith("builtin:"));
  const usesLibraries = withLibraries(own).length > own.length;
  if (!usesLibraries || own.some(({ text }) => /\bparse_config\b/.test(text))) return capabilities;
  const { builtins, ...others } = JSON.parse(capabilities) as { builtins?: unknown };
  if (!Array.isArray(builtins)) return capabilities;
  const decl = { type: "function", args: [{ type: "string" }, { type: "string" }], result: { type: "any" } };
  return JSON.stringify({ ...others, builtins: [...builtins, { name: "parse_config", decl }] });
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
