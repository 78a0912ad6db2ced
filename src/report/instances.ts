import { groupBy } from "../model/collections.js";
import type { Finding } from "../model/finding.js";
import type { FormatOptions } from "./options.js";
import { resourceNames } from "./text.js";

/** One finding for a person to read, and all that it stands for. */
export interface Entry {
  shown: Finding;
  findings: Finding[];
}

/** A block that makes many resources is corrected once, so findings that differ only in the resource become one entry. */
export function entriesOf(findings: readonly Finding[], { showAll }: FormatOptions): Entry[] {
  return [...groupBy(findings, (finding) => (!showAll && sharedPart(finding)) || finding).values()].flatMap((alike) => {
    const first = alike[0] as Finding;
    const [name = "", ...others] = new Set(alike.flatMap(resourceNames));
    if (others.length < resourceNames(first).length || alike.length === 1)
      return alike.map((finding) => ({ shown: finding, findings: [finding] }));
    return { shown: { ...first, resource: { ...first.resource, name, others } }, findings: alike };
  });
}

/** Without a line, two findings cannot be told to come from one block. */
function sharedPart({ level, rule, location, message, resource, exemption, explanation }: Finding): string | undefined {
  if (resource === undefined || location.line === undefined) return undefined;
  const rest = message.replace(resource.name, "");
  return JSON.stringify([level, rule.id, rule.file, rule.line, location, rest, exemption, explanation]);
}
