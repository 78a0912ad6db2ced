import { ownerOf } from "../../domains/domains.js";
import type { Finding } from "../../model/finding.js";
import type { PolicyInput } from "../locate.js";
import { offendingValue } from "../offending-value.js";
import type { Violation } from "../rule-set.js";

/** One offending value: the checked file that holds it, and its resource's name. */
export interface Occurrence {
  file: string;
  resource: string;
}

/** Rego reports equal messages once, so one finding may stand for several offending values. */
export interface CountedFinding extends Finding {
  occurrences?: Occurrence[] | undefined;
}

/** Undefined when the rule's reads do not tell. Values are told apart by path, so lines and source files play no part. */
export function occurrencesOf(finding: Finding, violation: Violation, input: PolicyInput): Occurrence[] | undefined {
  if (violation.resource?.others) return undefined;
  const origins = (violation.derivations?.() ?? []).flatMap(
    (clues) => offendingValue(clues, violation.message, input.origin) ?? [],
  );
  const seen = new Map<object, Set<string>>();
  const occurrences = origins.flatMap(({ document, path }) => {
    const [paths, key] = [seen.get(document) ?? new Set<string>(), JSON.stringify(path)];
    if (paths.has(key)) return [];
    seen.set(document, paths.add(key));
    const resource = violation.resource ?? ownerOf(document, path) ?? finding.resource;
    return [{ file: document.file, resource: resource?.name ?? "" }];
  });
  return occurrences.length > 0 ? occurrences : undefined;
}
