import { withPlace } from "./errors.js";
import type { Notice } from "./notice.js";

/** What no document of a run, or of a part of one, made use of. */
export interface Unused {
  /** The ids of the rules that had nothing to check, which do not count as passed. */
  rules: string[];
  notices: Notice[];
}

/** What the whole left unused, given its parts, which are threads or shards. */
export function unusedByAll(parts: readonly Unused[]): Unused {
  const keyOf = (notice: Notice): string => withPlace(notice.message, notice);
  const known = parts.map(({ rules, notices }) => ({ idle: new Set(rules), given: new Set(notices.map(keyOf)) }));
  const notices = new Map(parts.flatMap((part) => part.notices).map((notice) => [keyOf(notice), notice]));
  // A part in which a rule had nothing to check can neither confirm nor refute a notice about that rule.
  const stands = (notice: Notice): boolean =>
    known.every(({ idle, given }) => given.has(keyOf(notice)) || idle.has(notice.rule ?? ""));
  return {
    rules: (parts[0]?.rules ?? []).filter((id) => known.every(({ idle }) => idle.has(id))),
    notices: [...notices.values()].filter(stands),
  };
}
