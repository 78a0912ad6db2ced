import {
  isNumber,
  jsonNumberText,
  RegoMap,
  type RegoNumber,
  RegoSet,
  setMember,
  type Value,
  type ValueObject,
} from "./value.js";

type Entry = readonly [Value, Value];

const LONG_STRING = 32;
const SURROGATES_AND_ABOVE = /[\ud800-\uffff]/;

/** OPA's total order: null, booleans, numbers, strings, arrays, objects, sets. */
export function compareValues(a: Value, b: Value): number {
  if (a === b) return 0;
  if (typeof a === "string" && typeof b === "string") return compareStrings(a, b);
  const byType = typeRank(a) - typeRank(b);
  if (byType !== 0) return byType;
  if (typeof a === "boolean") return a ? 1 : -1;
  if (isNumber(a)) return compareNumbers(a, b as RegoNumber);
  if (Array.isArray(a)) return compareLists(a, b as Value[]);
  if (a instanceof RegoSet) return compareLists(a.members, (b as RegoSet).members);
  return compareLists(sortedEntries(a as ValueObject).flat(), sortedEntries(b as ValueObject).flat());
}

/** The order of the strings' UTF-8 bytes, which differs from `<` beyond U+FFFF. */
export function compareStrings(a: string, b: string): number {
  if (a === b) return 0;
  const shared = Math.min(a.length, b.length);
  // Long strings, such as the ids of Azure resources, often start alike, and `<` gets past that much faster.
  if (shared > LONG_STRING && !SURROGATES_AND_ABOVE.test(a)) return a < b ? -1 : 1;
  for (let i = 0; i < shared; i++) {
    if (a.charCodeAt(i) !== b.charCodeAt(i)) return (a.codePointAt(i) as number) - (b.codePointAt(i) as number);
  }
  return a.length - b.length;
}

function compareNumbers(a: RegoNumber, b: RegoNumber): number {
  if (typeof a === "number" && typeof b === "number") return a < b ? -1 : a > b ? 1 : 0;
  const [x, y] = [scientific(a), scientific(b)];
  if (x.sign !== y.sign || x.sign === 0) return x.sign - y.sign;
  return x.sign * (x.exponent - y.exponent || compareStrings(x.digits, y.digits));
}

export function setOf(values: Iterable<Value>): RegoSet {
  const sorted = [...values].sort(compareValues);
  return new RegoSet(sorted.filter((value, i) => i === 0 || compareValues(sorted[i - 1] as Value, value) !== 0));
}

/** A plain object when every key is a string. The last of equal keys wins. */
export function objectOf(entries: readonly Entry[]): ValueObject | RegoMap {
  if (entries.every(([key]) => typeof key === "string")) {
    const object: ValueObject = {};
    for (const [key, value] of entries) setMember(object, key as string, value);
    return object;
  }
  const sorted = entries.toSorted(([a], [b]) => compareValues(a, b));
  return new RegoMap(
    sorted.filter(([key], i) => i === sorted.length - 1 || compareValues(key, (sorted[i + 1] as Entry)[0]) !== 0),
  );
}

export function sortedEntries(object: ValueObject | RegoMap): readonly Entry[] {
  if (object instanceof RegoMap) return object.entries;
  return Object.entries(object).sort(([a], [b]) => compareStrings(a, b));
}

function typeRank(value: Value): number {
  if (value === null) return 0;
  if (typeof value === "boolean") return 1;
  if (isNumber(value)) return 2;
  if (typeof value === "string") return 3;
  if (Array.isArray(value)) return 4;
  return value instanceof RegoSet ? 6 : 5;
}

function compareLists(a: readonly Value[], b: readonly Value[]): number {
  const shared = Math.min(a.length, b.length);
  for (let i = 0; i < shared; i++) {
    const order = compareValues(a[i] as Value, b[i] as Value);
    if (order !== 0) return order;
  }
  return a.length - b.length;
}

/** sign × 0.digits × 10^exponent, with no zero at either end of the digits. */
function scientific(number: RegoNumber): { sign: number; digits: string; exponent: number } {
  const [, minus, whole = "", fraction = "", power = "0"] =
    /^(-?)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i.exec(jsonNumberText(number)) ?? [];
  const significant = (whole + fraction).replace(/^0+/, "");
  return {
    sign: significant === "" ? 0 : minus ? -1 : 1,
    digits: significant.replace(/0+$/, ""),
    exponent: significant.length - fraction.length + Number(power),
  };
}
