import { knownSpelling } from "../domains/kubernetes/known-kinds.js";
import type { NamedKind, PartWithKinds } from "../domains/kubernetes/rule-kinds.js";
import { groupBy } from "../model/collections.js";
import { compareStrings } from "../model/order.js";

export interface MatchedKinds {
  apiGroups: string[];
  kinds: string[];
}

/** A constraint's `match.kinds`, or undefined for every kind. `fallback` is for the definitions that name none. */
export function matchedKinds(
  parts: readonly PartWithKinds[],
  fallback: readonly NamedKind[] = [{ kind: "*" }],
): MatchedKinds[] | undefined {
  // Gatekeeper matches a kind's exact spelling, which a scope tells only for Kubernetes' own.
  const named = parts
    .flatMap(({ kinds }) => kinds ?? fallback)
    .map(({ kind, group = "*", isPattern }) => ({ group, kind: isPattern ? (knownSpelling(kind) ?? "*") : kind }));
  if (named.some(({ group, kind }) => group === "*" && kind === "*")) return undefined;
  return [...groupBy(named, ({ group }) => group)]
    .sort(([a], [b]) => compareStrings(a, b))
    .map(([group, own]) => ({ apiGroups: [group], kinds: [...new Set(own.map(({ kind }) => kind))].sort() }));
}
