import type { Rule, Severity } from "../model/rule.js";
import type { Annotations, Definition, ModuleOutline } from "../toolchain/protocol.js";

/** Other tools' words for a severity are understood too. */
const SEVERITIES: Readonly<Record<string, Severity>> = {
  info: "info",
  informational: "info",
  note: "info",
  low: "low",
  medium: "medium",
  moderate: "medium",
  warning: "medium",
  high: "high",
  error: "high",
  critical: "critical",
};

/** Each field comes from the nearest METADATA block that has it. */
export function ruleOf(module: ModuleOutline, definition: Definition): Rule {
  const nearest = (field: (block: Annotations) => unknown): string | undefined => {
    const value = definition.annotations
      .map(field)
      .find((found) => typeof found === "string" || typeof found === "number");
    return value === undefined ? undefined : String(value).trim();
  };
  const severity = nearest(({ custom }) => custom?.severity)?.toLowerCase() ?? "";
  return {
    id: nearest(({ custom }) => custom?.id) ?? `${module.package}.${definition.name}`,
    namespace: module.package,
    title: nearest(({ title }) => title),
    description: nearest(({ description }) => description),
    remediation: nearest(({ custom }) => custom?.remediation),
    severity: Object.hasOwn(SEVERITIES, severity) ? SEVERITIES[severity] : undefined,
    since: nearest(({ custom }) => custom?.since),
    helpUrl: nearest(({ related_resources }) => related_resources?.[0]?.ref),
    file: module.path,
    line: definition.line,
  };
}
