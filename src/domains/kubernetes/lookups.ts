import type { Place } from "../../model/errors.js";
import type { Rule } from "../../model/rule.js";
import type { GroupKind } from "./objects.js";

/** The name of the webhook as a source of documents. */
export const WEBHOOK_SOURCE = "webhook";

/** Kinds of object that rules look up in a cluster. */
export interface Lookup {
  /** Absent when the rules do not say. Then `kinds` are only words that may be kinds, in any group. */
  groups?: string[];
  /** The cluster's preferred version is used when this is absent or empty, or has it. */
  versions?: string[];
  kinds: string[];
  /** Where the groups should have been given, when they are absent. */
  undeclared?: Place & { message: string };
}

/** A rule set whose `prepare` the webhook must call with the cluster's objects. */
export interface LooksUpObjects {
  lookups?: readonly Lookup[] | undefined;
  /** The rules that look at who sent the request. */
  userReaders?: readonly Rule[] | undefined;
}

export const NAMESPACES: Lookup = { groups: [""], kinds: ["Namespace"] };

export function looksUp({ groups, kinds }: Lookup, { group, kind }: GroupKind): boolean {
  return kinds.includes(kind) && (groups?.includes(group) ?? true);
}
