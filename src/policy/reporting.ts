import type { Place } from "../model/errors.js";
import type { Notice } from "../model/notice.js";
import type { Rule } from "../model/rule.js";
import type { Definition, Entrypoint, ModuleOutline, RegoSource } from "../toolchain/protocol.js";
import { isRegoTest } from "./files.js";
import { slipsIn, type UnknownMember } from "./lint.js";
import { isPackNamespace } from "./packs.js";
import type { Target } from "./program.js";
import { ruleOf } from "./rule.js";

/** A package, and the rules in it that report findings. */
export interface Namespace {
  name: string;
  rules: ReportingRule[];
  /** The entrypoint of its `exception` rule. */
  exception: string;
  /** In a built-in pack, the entrypoint that gives the ids of the rules that have nothing to check, between spaces. */
  idle?: string;
  /** Rules that could never report. Selecting the package is then an error. */
  faults: (Place & { message: string })[];
  notices: Notice[];
  unknownMembers: UnknownMember[];
}

export interface ReportingRule {
  /** `deny`, `warn_tags` and so on. */
  name: string;
  /** How many times it is defined, which is how many tests conftest counts. */
  count: number;
  /** Each definition of a set has an entrypoint of its own, so that a finding knows which one raised it. */
  parts: ReportingPart[];
}

export interface ReportingPart {
  entrypoint: string;
  rule: Rule;
  /** Its text has `.contents`, which is where `--combine` puts each document. */
  mentionsContents: boolean;
}

interface Found {
  module: ModuleOutline;
  definition: Definition;
  id: { source: number; definition: number };
}

const REPORTING_NAME = /^(deny|violation|warn)(_[a-zA-Z0-9]+)*$/;
const NEAR_MISS = /^(deny|violation|warn)/i;

export function isReportingName(name: string): boolean {
  return REPORTING_NAME.test(name);
}

/**
 * Compiles every package's reporting rules, so that choosing other namespaces needs no new compile.
 * A bundle also gets the entrypoints that OPA's own tools expect, such as `main` and `main/deny`.
 */
export function reportingTarget(sources: readonly RegoSource[], { bundle = false } = {}): Target<Namespace[]> {
  return {
    key: bundle ? "bundle" : "check",
    choose(modules) {
      const packages = new Map<string, Found[]>(modules.map((module) => [module.package, []]));
      for (const [source, module] of modules.entries()) {
        const found = module.definitions.map((definition, i) => ({
          module,
          definition,
          id: { source, definition: i },
        }));
        for (const each of found.map((given) => inPackageReached(given, packages)))
          packages.get(each.module.package)?.push(each);
      }
      const entrypoints: Entrypoint[] = [];
      const catalogue = [...packages].map(([name, found]) => namespaceOf(name, found, sources, entrypoints));
      for (const [i, source] of sources.entries()) {
        if (isRegoTest(source) || source.path.startsWith("builtin:")) continue;
        const { notices, unknownMembers } = slipsIn(source, modules);
        const namespace = catalogue.find(({ name }) => name === modules[i]?.package);
        namespace?.notices.push(...notices);
        namespace?.unknownMembers.push(...unknownMembers);
      }
      const published = bundle ? publishedEntrypoints(catalogue) : [];
      return { entrypoints: [...published, ...entrypoints], catalogue };
    },
  };
}

/** In package `a`, the head `b.deny` adds to the `deny` of package `a.b`. */
function inPackageReached(found: Found, packages: ReadonlyMap<string, unknown>): Found {
  const { module, definition } = found;
  const depth = definition.path.findIndex(isReportingName);
  const reached = [module.package, ...definition.path.slice(0, depth)].join(".");
  if (depth < 1 || !packages.has(reached)) return found;
  const path = definition.path.slice(depth);
  return {
    ...found,
    module: { ...module, package: reached },
    definition: { ...definition, name: path[0] as string, path },
  };
}

export function publishedEntrypoints(namespaces: readonly Namespace[]): Entrypoint[] {
  return namespaces
    .filter(({ rules }) => rules.length > 0)
    .flatMap(({ name, rules }) => [name, ...rules.map((rule) => `${name}.${rule.name}`)])
    .map((ref) => ({ name: ref.replace(/\.|\["/g, "/").replaceAll('"]', ""), ref: `data.${ref}` }))
    .filter(({ name }, i, all) => all.findIndex((other) => other.name === name) === i);
}

function namespaceOf(
  name: string,
  found: Found[],
  sources: readonly RegoSource[],
  entrypoints: Entrypoint[],
): Namespace {
  const namespace: Namespace = { name, rules: [], exception: "", faults: [], notices: [], unknownMembers: [] };
  const add = (entrypoint: { ref: string } | { members: Found["id"] }): string => {
    const added = { name: `policycheck:${entrypoints.length}`, ...entrypoint };
    entrypoints.push(added);
    return added.name;
  };
  for (const ruleName of new Set(found.map(({ definition }) => definition.name))) {
    const all = found.filter(({ definition }) => definition.name === ruleName);
    const [{ module, definition: first }] = all as [Found];
    if (!isReportingName(ruleName)) {
      if (isNearMiss(first, all.length, sources)) namespace.notices.push(nearMissNotice(module, first));
      continue;
    }
    const faults = all.flatMap((each) => {
      const message = whyNeverReports(each.definition);
      return message ? [{ message, file: each.module.path, line: each.definition.line }] : [];
    });
    namespace.faults.push(...faults);
    const parts = all.every(({ definition }) => definition.kind === "set")
      ? all.map((each) => partOf(each, add({ members: each.id }), sources))
      : faults.length > 0
        ? []
        : [partOf(all[0] as Found, add({ ref: `data.${name}.${ruleName}` }), sources)];
    namespace.rules.push({ name: ruleName, count: all.length, parts });
  }
  if (namespace.rules.length > 0) namespace.exception = add({ ref: `data.${name}.exception` });
  if (isPackNamespace(name)) namespace.idle = add({ ref: `data.${name}.idle_ids` });
  return namespace;
}

function partOf({ module, definition, id }: Found, entrypoint: string, sources: readonly RegoSource[]): ReportingPart {
  const text = sources[id.source]?.text ?? "";
  const lines = text.includes("contents") ? text.split("\n").slice(definition.line - 1, definition.endLine) : [];
  const mentionsContents = lines.some((line) => /^[^#]*(\.contents\b|\["contents"\])/.test(line));
  return { entrypoint, rule: ruleOf(module, definition), mentionsContents };
}

function whyNeverReports({ name, path, kind, literal }: Definition): string | undefined {
  const fix = `write \`${name} contains msg if { ... }\`, with msg a string or an object that has "msg"`;
  if (kind === "function") return `${name} is a function, so it can never report: rename it, or ${fix}`;
  if (kind === "object" || (kind === "value" && path.length > 1)) {
    return `${name} is an object, not a set, so it can never report: ${fix}`;
  }
  const canReport = kind === "set" ? ["string", "object"] : ["array", "set"];
  if (literal === undefined || canReport.includes(literal)) return undefined;
  return `${name} ${kind === "set" ? "holds" : "is"} a ${literal}, so it can never report: ${fix}`;
}

/** A name that other rules use is a helper, such as `denylist`. */
function isNearMiss({ name, kind }: Definition, definitions: number, sources: readonly RegoSource[]): boolean {
  if (!NEAR_MISS.test(name) || kind === "function") return false;
  const uses = new RegExp(`\\b${name}\\b`, "g");
  const code = sources.filter((source) => !isRegoTest(source)).map(({ text }) => text.replace(/#.*/g, ""));
  return (code.join("\n").match(uses)?.length ?? 0) <= definitions;
}

function nearMissNotice({ path }: ModuleOutline, { name, line }: Definition): Notice {
  const message = `${name} does not run: a rule reports only when named deny, violation or warn, or like deny_root`;
  return { code: "misnamed-rule", message, file: path, line };
}
