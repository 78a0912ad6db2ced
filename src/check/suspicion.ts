import type { FieldRoles } from "../domains/domain.js";
import { DOMAINS } from "../domains/domains.js";
import { isObject, type Json, type Path } from "../model/value.js";

/** A value that a rule's condition looked at. */
export interface Evidence {
  /** Its path within its resource. */
  field: Path;
  /** Undefined when it is missing. */
  value: Json | undefined;
  /** A negation or comprehension read it. */
  searched: boolean;
  /** That search went on to read something else. */
  passed: boolean;
  /** It was read for the message too. */
  carried: boolean;
  /** The message in lower case, without the names in it. */
  words: string;
  /** The rule went on to search other resources. */
  searchesOthers: boolean;
}

/** The least suspicion of a value that does more than narrow its rule. */
export const LIKELY = 100;

const ROLES = DOMAINS.flatMap(({ fields }) => fields ?? []);

/** Every domain's patterns apply to every document, since one kind of resource often wraps or mirrors another. */
function hasRole(role: keyof FieldRoles, dotted: string): boolean {
  return ROLES.some((roles) => roles[role]?.test(dotted));
}

/** Whether a value that a message quotes could be its subject, and not just the name of that. */
export function isQuotable(field: Path): boolean {
  const dotted = field.join(".");
  return dotted !== "" && field.at(-1) !== "name" && !hasRole("selecting", dotted) && !hasRole("naming", dotted);
}

/** How likely a value is to be the fault, for comparing those of one finding. 0 rules it out. */
export function suspicion({ field, value, searched, passed, carried, words, searchesOthers }: Evidence): number {
  const dotted = field.join(".");
  if (dotted === "" || hasRole("selecting", dotted)) return 0;
  const says = (text: unknown): boolean =>
    typeof text === "string" && text.length > 2 && words.includes(text.toLowerCase());
  const key = field.findLast((step) => typeof step === "string")?.replace(/.*\//, "");
  const isNarrowing = hasRole("narrowing", dotted);
  // A message often spells out the value that put a resource in scope, as in "Redis needs the standard plan".
  const quoted = key !== "name" && (carried || (!searched && !isNarrowing && says(value)));
  const mentioned = !hasRole("naming", dotted) && ((key !== "name" && says(key)) || quoted);
  // That an object exists is mostly a step on the way to something in it.
  const narrows = !mentioned && (isNarrowing || (isObject(value) && !searched));
  // What other resources were searched by is at fault only if the message quotes it.
  if (searchesOthers && (narrows || (typeof value === "string" && !says(value)))) return 0;
  // An item of a list is no deeper a fault than the list.
  const depth = field.length - (typeof field.at(-1) === "number" ? 1 : 0);
  // A condition holds on a value that is there, and a negation on one that is not.
  const decided = searched === (value === undefined);
  return (narrows ? 1 : passed ? LIKELY / 2 : LIKELY) + depth * 2 + (mentioned ? 3 : 0) + (decided ? 1 : 0);
}
