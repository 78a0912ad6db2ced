import type { Origin } from "../../model/document.js";
import { valueAt } from "../../model/value.js";
import type { Holes } from "./holes.js";
import { keyOf, membersOf } from "./origins.js";

/** Trying a collection's members one by one takes an evaluation each. In a larger one, all count as offending. */
const MOST_TRIED = 32;

/**
 * For collections that a rule blames as a whole, as `every` does, finds by trial which members offend, and where in them. A collection that is
 * blamed even when empty lacks something instead, and is left out of the result. `blamed` gives the places that the rule
 * reports once some values are removed beside the holes.
 */
export function offendingMembers(
  collections: readonly Origin[],
  holes: Holes,
  blamed: (removed: readonly Origin[]) => Origin[],
): Map<string, Origin[]> {
  const all = collections.map((collection) => ({
    collection,
    key: keyOf(collection),
    members: membersOf(collection).filter((member) => !holes.isRemoved(member)),
    offending: [] as Origin[],
  }));
  /** The blamed places, by the key of each value that they are or lie in. */
  const blamedWithOnly = (tried: typeof all, kept: number): Map<string, Origin[]> => {
    const within = new Map<string, Origin[]>();
    for (const place of blamed(tried.flatMap(({ members }) => members.filter((_, i) => i !== kept)))) {
      for (let length = 0; length <= place.path.length; length++) {
        const key = keyOf({ document: place.document, path: place.path.slice(0, length) });
        if (!within.get(key)?.push(place)) within.set(key, [place]);
      }
    }
    return within;
  };

  const filled = all.filter(({ members }) => members.length > 0);
  const lacking = filled.length > 0 ? blamedWithOnly(filled, -1) : undefined;
  const suspect = filled.filter(({ key }) => !lacking?.has(key));
  for (let kept = 0; kept < MOST_TRIED; kept++) {
    const tried = suspect.filter(({ members }) => kept < members.length && members.length <= MOST_TRIED);
    if (tried.length === 0) break;
    const within = blamedWithOnly(tried, kept);
    for (const { key, members, offending } of tried) {
      const member = members[kept] as Origin;
      if (within.has(key)) offending.push(...(within.get(keyOf(member)) ?? [member]));
    }
  }
  return new Map(
    suspect.map(({ collection, key, members, offending }) => {
      // When no member offends alone they do so together, as the items of a list that is too long, or one object's fields.
      const isList = Array.isArray(valueAt(collection.document.value, collection.path));
      return [key, offending.length > 0 ? offending : isList || members.length > MOST_TRIED ? members : [collection]];
    }),
  );
}
