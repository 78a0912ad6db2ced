import type { Rule } from "../model/rule.js";
import type { JsonObject } from "../model/value.js";
import type { Root } from "../toolchain/portable.js";
import type { RegoSource } from "../toolchain/protocol.js";
import type { Reads } from "../toolchain/shape.js";

/** A rule set's rules as plain Rego, from which to tell the kinds that they are for, or to run them on another host. */
export interface PortableRules {
  sources: readonly RegoSource[];
  data: JsonObject;
  parts: PortablePart[];
}

/** One definition of a rule. */
export interface PortablePart {
  rule: Rule;
  level: "failure" | "warning";
  /** The keys in `data` of the set or array of messages that it adds to. */
  path: string[];
  root: Root;
  /** The rule is excepted when a member of the set at this path holds this name. */
  exception?: { path: string[]; name: string };
  /** What it asks of the top level of its input, where that is known. */
  inputReads?: Reads | undefined;
  /** Whether it compares documents, if its METADATA says. */
  needsCombine?: boolean | undefined;
  /** The `custom` fields of its METADATA blocks, the nearest first. */
  custom: Record<string, unknown>[];
  /** The resource types that its scope names, in lower case and with `*` for any text. */
  scopeTypes?: readonly string[];
  /** The rule also limits the number of resources across all the inputs, which its root does not do. */
  counts?: "by default" | "as written" | undefined;
}

/** A rule set that is made of Rego. Rules that are for another subject than Kubernetes may have no part. */
export interface HasPortableRules {
  portable(): PortableRules;
}

/** The parts of the rules that are turned on. */
export function portableRulesOf(ruleSet: { rules: readonly Rule[] }): PortableRules | undefined {
  const all = (ruleSet as Partial<HasPortableRules>).portable?.();
  const running = new Set(ruleSet.rules.map(({ id }) => id));
  return all && { ...all, parts: all.parts.filter(({ rule }) => running.has(rule.id)) };
}
