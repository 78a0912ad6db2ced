import type { JsonObject } from "../../model/value.js";
import { shippedSources, withLibraries } from "../../policy/packs.js";
import type { PortablePart, PortableRules } from "../../policy/portable.js";
import { sha256 } from "../../sha256.js";
import type { RegoSource } from "../../toolchain/protocol.js";
import { findingsRules, LIBRARY_IMPORT } from "./compile.js";
import type { Check } from "./read.js";

/** Each check becomes a package with `deny` or `warn` rules. Its name does not depend on the other checks. */
export function portableChecks(checks: readonly Check[]): PortableRules {
  const entries = checks.map((check) => ({ check, key: `check_${sha256(check.rule.id).slice(0, 12)}` }));
  const data = entries.map(({ check: { scope, conditions, rule }, key }): [string, JsonObject] => [
    key,
    { scope, conditions, suffix: ` (${rule.title})` },
  ]);
  const generated = entries.map(({ check, key }) => sourceOf(check, key));
  return {
    sources: withLibraries([...generated, ...shippedSources("yaml-checks")]),
    data: { checks: Object.fromEntries(data) },
    parts: entries.flatMap(({ check, key }) => partsOf(check, key)),
  };
}

/** The reporting rules of a check, each with the condition on the findings that it reports. */
function reportingRules({ level, fault, conditions }: Check): [name: string, condition: string][] {
  if (level === "warning") return [["warn", ""]];
  // In a manifest, all that a check can leave undecided is a value that a condition cannot compare.
  if (fault !== "meets" || !conditions.some(({ test }) => test === "ordered")) return [["deny", ""]];
  return [
    ["deny", "\n\tfinding.certain"],
    ["warn", "\n\tnot finding.certain"],
  ];
}

function sourceOf(check: Check, key: string): RegoSource {
  const member = `{"msg": concat("", [finding.msg, data.checks.${key}.suffix]), "path": finding.path}`;
  const text = [
    `package ${key}`,
    LIBRARY_IMPORT,
    ...findingsRules(check, "", `data.checks.${key}`),
    ...reportingRules(check).map(
      ([name, condition]) => `${name} contains ${member} if {\n\tsome finding in findings${condition}\n}`,
    ),
  ].join("\n\n");
  return { path: check.rule.file as string, text, version: "v1" };
}

function partsOf(check: Check, key: string): PortablePart[] {
  const { rule, scope, bounds, fault } = check;
  // Every `expect` wants one resource by default, which is no reason to refuse what it expects of each.
  const isDefaultCount = fault !== "none" && bounds.every(({ limit, wrong }) => limit === 1 && wrong === "less");
  return reportingRules(check).map(([name]) => ({
    rule,
    level: name === "warn" ? "warning" : "failure",
    path: [key, name],
    root: { ref: `data.${key}.${name}` },
    custom: [],
    scopeTypes: scope.types as string[],
    counts: bounds.length === 0 ? undefined : isDefaultCount ? "by default" : "as written",
  }));
}
