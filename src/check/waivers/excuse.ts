import type { SourceFolder } from "../../domains/domain.js";
import { ownerOf } from "../../domains/domains.js";
import { groupBy } from "../../model/collections.js";
import type { Notice } from "../../model/notice.js";
import { pathText } from "../../model/path.js";
import { valueAt } from "../../model/value.js";
import { locationOf, type Place, type PolicyInput, statedLocation } from "../locate.js";
import type { Violation } from "../rule-set.js";
import type { AnyWaiver, Cover, Coverage } from "./coverage.js";
import { isUndecided, type Subject } from "./retest.js";
import { needsNoRetest, type RuleViolations } from "./rule-violations.js";

/** What waivers did for one violation. */
export interface Outcome {
  violation: Violation;
  excused: boolean;
  /** The waivers that it used, which may cover only part of it. */
  waivers: AnyWaiver[];
  /** Why it stands in spite of them. */
  notice?: Notice | undefined;
}

/** Waivers that select different messages are retested apart, in at most this many groups, to keep the cost linear. */
const MOST_GROUPS = 16;

/** Decides which of a rule's violations its waivers excuse. `byInput` has, for each, the waivers of the whole input. */
export function excuse(
  rule: RuleViolations,
  coverage: Coverage,
  byInput: AnyWaiver[][],
  options: SourceFolder,
): Outcome[] {
  const outcomes: Outcome[] = [];
  const covers = new Map<Subject, Map<Place, Cover>>();
  const coverOf = (place: Place, subject: Subject): Cover => {
    const own = covers.get(subject) ?? new Map<Place, Cover>();
    const cover = own.get(place) ?? coverage.of(place, subject.violation);
    covers.set(subject, own.set(place, cover));
    return cover;
  };
  const coversOf = (subject: Subject): Cover[] => [...(covers.get(subject)?.values() ?? [])];

  const candidates: Subject[] = [];
  for (const [i, violation] of rule.violations.entries()) {
    const subject = byInput[i]?.length ? undefined : rule.subjectOf(violation);
    if (subject === undefined || subject.places.length === 0) {
      const waivers = subject ? coverage.ofStatedPlace(violation) : (byInput[i] as AnyWaiver[]);
      outcomes.push({ violation, waivers, excused: waivers.length > 0 });
      continue;
    }
    subject.open = subject.places.filter((place) => coverOf(place, subject).waivers.length === 0)[0];
    const isSettled = (place: Place): boolean => {
      const { whole } = coverOf(place, subject);
      if (whole === undefined) return false;
      return (
        (whole.document === rule.input.document && whole.path.length === 0) || needsNoRetest(violation, place, whole)
      );
    };
    if (!subject.open && !subject.places.every(isSettled)) candidates.push(subject);
  }

  const numbers = new Map<string, number>();
  const groupOf = (subject: Subject): number => {
    const selected = coversOf(subject).flatMap(({ waivers }) => waivers.map(({ message }) => message ?? ""));
    const key = JSON.stringify([...new Set(selected)]);
    if (!numbers.has(key)) numbers.set(key, numbers.size % MOST_GROUPS);
    return numbers.get(key) as number;
  };
  for (const group of groupBy(candidates, groupOf).values()) {
    for (const retest of rule.retests(group, { excused: coverOf, suspectsAll: true })) retest.run();
  }

  for (const subject of covers.keys()) {
    const excused = isUndecided(subject);
    // A waiver of a value that only lies near the offending one has a bearing on it only if it excuses it.
    const bearsOn = (place: Place, { whole }: Cover): boolean =>
      !subject.open || whole !== undefined || Array.isArray(valueAt(place.document.value, place.path));
    const used = [...(covers.get(subject) ?? [])].flatMap(([place, cover]) =>
      bearsOn(place, cover) ? cover.waivers : [],
    );
    const notice = excused || used.length === 0 ? undefined : noticeOf(subject, rule.input, options);
    outcomes.push({ violation: subject.violation, excused, waivers: [...new Set(used)], notice });
  }
  return outcomes;
}

function noticeOf({ violation, open, doubt }: Subject, input: PolicyInput, options: SourceFolder): Notice {
  const rule = violation.rule.id;
  const { file, line } = open ? locationOf(violation, open, input, options) : statedLocation(violation, input, options);
  if (open === undefined) {
    const message = `a waiver of ${rule} has no effect, since the rule could not be run without what is waived (${doubt}); waive the whole file with a path`;
    return { code: "untested-waiver", message, file, line, rule };
  }
  const owner = ownerOf(open.document, open.path);
  const field = pathText(owner?.attribute ?? open.path.slice(owner?.root.length));
  const what = [owner?.name, field && `(${field})`].filter(Boolean).join(" ") || "this place";
  const message = `a waiver of ${rule} has no effect until it covers ${what} here too, since one finding stands for both`;
  return { code: "partial-waiver", message, file, line, rule };
}
