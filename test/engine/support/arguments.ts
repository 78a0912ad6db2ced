import fc from "fast-check";
import { objectOf, setOf } from "../../../src/model/order.js";
import { numberFromText, type Value } from "../../../src/model/value.js";

type Arbitrary = fc.Arbitrary<Value>;

export const oneOf = (...values: Value[]): Arbitrary => fc.constantFrom(...values);
export const words = (list: string) => fc.constantFrom(...list.split(" "));
export const joined = (piece: fc.Arbitrary<string>, maxLength = 6, minLength = 0) =>
  fc.array(piece, { minLength, maxLength }).map((pieces) => pieces.join(""));
export const sequence = (...pieces: fc.Arbitrary<string>[]) => fc.tuple(...pieces).map((texts) => texts.join(""));
export const mostly = <T>(usual: fc.Arbitrary<T>, rare: fc.Arbitrary<T>, weight = 9) =>
  fc.oneof({ arbitrary: usual, weight }, { arbitrary: rare, weight: 1 });

export const smallInteger = fc.integer({ min: -3, max: 8 });
export const digits = (maxLength: number) => joined(words("0 0 1 2 3 4 5 5 6 7 8 9 9"), maxLength, 1);
const wholePart = (maxLength: number) => digits(maxLength).map((text) => String(BigInt(text)));
const sign = fc.constantFrom("", "", "-");

export const integer: Arbitrary = fc.oneof(
  smallInteger,
  fc.integer(),
  sequence(sign, wholePart(24)).map(numberFromText),
  fc
    .tuple(fc.constantFrom(31n, 32n, 53n, 63n, 64n), fc.bigInt(-2n, 2n), sign)
    .map(([bits, offset, minus]) => numberFromText(minus + String(2n ** bits + offset))),
);

export const number: Arbitrary = fc.oneof(
  integer,
  sequence(sign, wholePart(3), fc.constant("."), digits(3)).map(numberFromText),
  sequence(sign, wholePart(10), fc.constant("."), digits(22)).map(numberFromText),
  sequence(sign, wholePart(2), words("e E e+ e- .5e .25e- .0e"), wholePart(1)).map(numberFromText),
  words("007 +5 .5 -.5 5. 1_000 -00 +1.0 1_0.2_5").map(numberFromText),
  words("0 0.0 -0 1.0 0.5 -0.5 1.5 2.5 0.125 0.001 1e21 1e-7 1e30 0.99999999999999999999").map(numberFromText),
);

const plainCharacter = fc.constantFrom(..."aaabbcAB01 .,-/:_");
const oddCharacter = fc.constantFrom(...'\n\t\r\v\f\0\x7f"\\<&$%é\u0085\u00a0ßİǅſK\u2028\u3000\ufeff\uffff😀𐐀');
const wellFormedText = fc.oneof(joined(plainCharacter, 10), joined(mostly(plainCharacter, oddCharacter, 2)));

/** Now and then holds a byte that is not UTF-8. */
export const text = mostly(
  wellFormedText,
  sequence(wellFormedText, fc.constantFrom("\udcff", "\udc80", "\udcc3", "\udce2\udc82"), wellFormedText),
  15,
);
export const shortText = joined(mostly(plainCharacter, oddCharacter, 4), 2);
export const key = words("a b c d é 0 1 __proto__ a/b");

export const arrayOf = (item: Arbitrary): Arbitrary => fc.array(item, { maxLength: 5 });
export const setOfMany = (item: Arbitrary): Arbitrary => fc.array(item, { maxLength: 5 }).map(setOf);
export const collectionOf = (item: Arbitrary): Arbitrary => fc.oneof(arrayOf(item), setOfMany(item));
export const objectFrom = (keys: Arbitrary, member: Arbitrary): Arbitrary =>
  fc.array(fc.tuple(keys, member), { maxLength: 4 }).map(objectOf);

function nested(leaf: Arbitrary, keys: Arbitrary, depth: number): Arbitrary {
  if (depth === 0) return leaf;
  const inner = nested(leaf, keys, depth - 1);
  return fc.oneof(leaf, collectionOf(inner), objectFrom(keys, inner));
}

export const scalar: Arbitrary = fc.oneof(oneOf(null, true, false), number, text);
export const anything = nested(scalar, mostly<Value>(key, oneOf(1, true, null, ["a"]), 20), 2);

/** Equal numbers in several spellings, of which a built-in must keep the one that OPA does. */
export const respelled: Arbitrary = words("1 1.0 1e0 01 2 2.0").map(numberFromText);

/** Drawn from so few values that two of them often overlap. */
export const alike = nested(mostly(oneOf(0, 1, "a", "b", null, false), respelled, 4), words("a b c"), 2);
export const object = objectFrom(mostly<Value>(key, respelled, 4), alike);
