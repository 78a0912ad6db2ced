import { ownerOf } from "../../domains/domains.js";
import type { Origin } from "../../model/document.js";
import type { Finding } from "../../model/finding.js";
import { isObject, valueAt } from "../../model/value.js";
import { type Place, type PolicyInput, placesOf } from "../locate.js";
import { offendingValue } from "../offending-value.js";
import type { Violation } from "../rule-set.js";
import { distinct, keyOf, membersOf, resourceKeyOf } from "./origins.js";
import type { Subject } from "./retest.js";
import type { RuleViolations } from "./rule-violations.js";

/** A baseline counts `values`. One of version 1 counted `derivations`, the ways in which a rule's own body held. */
export type Counting = "values" | "derivations";

/** One offending value: the checked file that holds it, and its resource's name. */
export interface Occurrence {
  /** By default, the file of the finding. */
  file?: string | undefined;
  resource: string;
  /** The other resources that the derivation read. A baseline of version 1 may have any of them as the resource. */
  alsoRead?: string[] | undefined;
}

/** Rego reports equal messages once, so one finding may stand for several offending values. */
export interface CountedFinding extends Finding {
  /** Empty when the finding points at no value. */
  occurrences?: Occurrence[] | undefined;
}

/** Values are told apart by path, so lines and source files play no part. */
export function occurrencesOf(
  violations: readonly Violation[],
  rule: RuleViolations,
  counting: Counting,
): [Violation, Occurrence[]][] {
  if (counting === "derivations") return violations.map((each) => [each, derivationsOf(each, rule.input)]);
  const subjects = violations.map((violation) => rule.subjectOf(violation));
  const isSettled = (subject: Subject): boolean =>
    subject.places.every((place) => place.indirect?.length === 0 && !isCollection(place, subject));
  const unsettled = subjects.filter((subject) => !isSettled(subject));
  for (const retest of rule.retests(unsettled, { excused: (place) => ({ whole: place }), suspectsAll: false })) {
    retest.split(isCollection);
    retest.run();
  }
  return subjects.map(({ violation, places, unfinished }) => {
    // When the count could not be finished, every item beside the last offending one counts, so that one more is new.
    const all = unfinished ? distinct([...places, ...neighboursOf(places.at(-1))]) : places;
    return [violation, all.map((place) => occurrenceOf(violation, place))];
  });
}

/** An object that a rule gave as its `path` is one value, whatever its fields. */
function isCollection(place: Place, { violation }: Subject): boolean {
  const value = valueAt(place.document.value, place.path);
  if (Array.isArray(value)) return value.length > 1;
  if (!isObject(value) || !violation.derivations || typeof place.path.at(-1) === "number") return false;
  return Object.keys(value).length > 1 && keyOf(place) !== resourceKeyOf(place);
}

function neighboursOf(place: Origin | undefined): Origin[] {
  const item = place?.path.findLastIndex((step) => typeof step === "number") ?? -1;
  return place && item >= 0 ? membersOf({ document: place.document, path: place.path.slice(0, item) }) : [];
}

function occurrenceOf({ resource }: Violation, { document, path }: Origin): Occurrence {
  return { file: document.file, resource: (resource ?? ownerOf(document, path))?.name ?? "" };
}

/** Version 1 did not follow clues into lists or collections, so doing that now would count more than it did. */
function derivationsOf(violation: Violation, input: PolicyInput): Occurrence[] {
  const derivations = (violation.derivations?.() ?? []).map((clues) => clues.filter(({ followed }) => !followed));
  const [first] = placesOf({ ...violation, derivations: () => derivations }, input);
  if (first === undefined) return [];
  const reported = occurrenceOf(violation, first);
  const places = derivations.flatMap((clues) => {
    const place = offendingValue(clues, violation.message, input.origin);
    const read = clues.flatMap(({ path }) => input.origin(path) ?? []);
    const alsoRead = [...new Set(read.map((each) => occurrenceOf(violation, each).resource))];
    return place ? [{ ...place, alsoRead }] : [];
  });
  if (places.length === 0) return [{ resource: reported.resource }];
  return distinct(places).map((place) => {
    const { file, resource } = occurrenceOf(violation, place);
    return { file, resource: resource || reported.resource, alsoRead: place.alsoRead };
  });
}
