import { compareValues } from "../../model/order.js";
import { isObject, RegoMap, RegoSet, type Value } from "../../model/value.js";
import { type Builtin, DEFER } from "./builtin.js";

/** `undefined` when the two are not collections of one kind. */
function contains(whole: Value, part: Value): boolean | undefined | typeof DEFER {
  if (whole instanceof RegoMap || part instanceof RegoMap) return DEFER;
  if (Array.isArray(whole) && Array.isArray(part)) return hasRun(whole, part);
  if (whole instanceof RegoSet && part instanceof RegoSet) return part.members.every((member) => has(whole, member));
  if (!isObject(whole) || !isObject(part)) return undefined;
  for (const [key, wanted] of Object.entries(part)) {
    if (!Object.hasOwn(whole, key)) return false;
    const found = whole[key] as Value;
    const verdict = contains(found, wanted) ?? compareValues(found, wanted) === 0;
    if (verdict !== true) return verdict;
  }
  return true;
}

function hasRun(items: readonly Value[], run: readonly Value[]): boolean {
  for (let start = 0; start + run.length <= items.length; start++) {
    if (run.every((item, i) => compareValues(items[start + i] as Value, item) === 0)) return true;
  }
  return false;
}

function has({ members }: RegoSet, value: Value): boolean {
  for (let low = 0, high = members.length; low < high; ) {
    const middle = (low + high) >> 1;
    const order = compareValues(members[middle] as Value, value);
    if (order === 0) return true;
    if (order < 0) low = middle + 1;
    else high = middle;
  }
  return false;
}

export const objectSubset: Builtin = ([whole = null, part = null]) => {
  if (!Array.isArray(whole) || !(part instanceof RegoSet)) return contains(whole, part);
  // OPA counts matching items, so a repeated item counts again and an empty array holds nothing.
  let unmatched = part.members.length;
  return whole.some((item) => {
    if (has(part, item)) unmatched--;
    return unmatched === 0;
  });
};
