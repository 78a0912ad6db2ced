import type { Document } from "../../model/document.js";
import { PolicyError } from "../../model/errors.js";
import type { Rule } from "../../model/rule.js";
import type { JsonObject } from "../../model/value.js";
import type { PolicyFile } from "../../policy/files.js";
import { compileScope, describeScope, listedConditions, mappedExpectations, type RefuseAt } from "./conditions.js";
import { checkDocuments } from "./find.js";
import { refuseAt, validated, type WrittenCheck } from "./validate.js";

export const CHECKS_NAMESPACE = "policycheck.checks";

/** A valid check. Its scope, conditions and bounds are data for policy/yaml-checks. */
export interface Check {
  rule: Rule;
  level: "failure" | "warning";
  scope: JsonObject;
  /** Completes "a resource". */
  scopeText: string;
  /** What makes one resource a violation: meeting all the conditions, missing any of them, being there, or nothing. */
  fault: "meets" | "misses" | "exists" | "none";
  conditions: JsonObject[];
  /** Limits on the number of resources in scope, across all the inputs. */
  bounds: JsonObject[];
  /** The format that its file's `report` names. */
  report: string | undefined;
}

export function readChecks(files: readonly PolicyFile[]): Check[] {
  const checks = files.flatMap(checkDocuments).flatMap((document) => {
    const { checks: written, report } = validated(document);
    return written.map((check, index) => ({ ...checkOf(check, document, index), report }));
  });
  const byId = new Map<string, Rule>();
  for (const { rule } of checks) {
    const earlier = byId.get(rule.id);
    if (earlier) {
      const reason = `the check at ${earlier.file}:${earlier.line} also has the id ${rule.id}; rename one, or give it an id`;
      throw new PolicyError(reason, rule);
    }
    byId.set(rule.id, rule);
  }
  return checks;
}

function checkOf(written: WrittenCheck, document: Document, index: number): Omit<Check, "report"> {
  const at: RefuseAt =
    (...path) =>
    (reason) =>
      refuseAt(document, ["checks", index, ...path], reason);
  const { name, id = idFromName(name), severity, level = "failure", scope = {}, condition, expect } = written;
  const rule: Rule = {
    id,
    namespace: CHECKS_NAMESPACE,
    title: name.trim(),
    description: written.description?.trim(),
    remediation: written.remediation?.trim(),
    severity,
    file: document.file,
    line: document.locate(["checks", index])?.line,
  };
  const common = { rule, level, scope: compileScope(scope, at), scopeText: describeScope(scope) };
  if (condition && expect) at("expect")("a check has either condition or expect, not both; make two checks");
  if (condition) {
    return { ...common, fault: "meets", conditions: listedConditions(condition, "condition", at), bounds: [] };
  }
  if (!expect) return at()("this check needs condition (what is wrong) or expect (what must hold)");

  const conditions = Array.isArray(expect) ? listedConditions(expect, "expect", at) : mappedExpectations(expect, at);
  const counts = (Array.isArray(expect) ? {} : expect) as { exists?: boolean; minCount?: number; maxCount?: number };
  if (counts.exists === false) {
    if (Object.keys(expect).length > 1) at("expect", "exists")("exists: false leaves nothing else to expect");
    return { ...common, fault: "exists", conditions, bounds: [] };
  }
  const { exists, maxCount = Infinity, minCount = exists ? 1 : Math.min(1, maxCount) } = counts;
  if (minCount > maxCount || (exists && minCount === 0)) at("expect")("these counts contradict each other");
  const bounds = [
    ...(minCount > 0 ? [boundOf("least", minCount, common.scopeText)] : []),
    ...(maxCount < Infinity ? [boundOf("most", maxCount, common.scopeText)] : []),
  ];
  if (conditions.length + bounds.length === 0) at("expect")("this expects nothing, so the check could never fail");
  return { ...common, fault: conditions.length > 0 ? "misses" : "none", conditions, bounds };
}

function boundOf(end: "least" | "most", limit: number, scopeText: string): JsonObject {
  const text = `expected at ${end} ${limit} ${limit === 1 ? "resource" : "resources"}${scopeText}`;
  return { limit, wrong: end === "least" ? "less" : "greater", text };
}

function idFromName(name: string): string {
  const words = name.toLowerCase().match(/[\p{L}\p{M}\p{N}_]+/gu);
  return words?.join("-") ?? name;
}
