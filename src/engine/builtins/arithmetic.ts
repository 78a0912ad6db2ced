import { compareValues } from "../../model/order.js";
import { isNumber, RegoSet, type Value } from "../../model/value.js";
import {
  addFloats,
  type BigFloat,
  divideFloats,
  floatOf,
  floatValue,
  isWhole,
  multiplyFloats,
  truncate,
} from "./big-float.js";
import { type Builtin, DEFER } from "./builtin.js";
import { remembered } from "./cache.js";
import { decimalParts, exactInteger, integerValue } from "./decimal.js";
import { isInteger, membersOf } from "./operands.js";

type Result = ReturnType<Builtin>;
type Operand = Value | undefined;

/** Integers stay exact at any size. One fraction among the operands makes all of them floats. */
function compute(
  operands: readonly Operand[],
  onIntegers: ((a: bigint, b: bigint) => bigint | undefined) | undefined,
  onFloats: ((a: BigFloat, b: BigFloat) => BigFloat | undefined) | undefined,
  precision?: number,
): Result {
  if (!operands.every(isNumber)) return undefined;
  const parts = operands.map(decimalParts);
  if (!parts.every((part) => part !== undefined)) return DEFER;
  const integers = onIntegers && parts.map(exactInteger);
  if (onIntegers && integers?.every((integer) => integer !== undefined)) {
    const integer = fold(integers, onIntegers);
    return integer === undefined ? undefined : integerValue(integer);
  }
  const floats = parts.map((part, i) => floatOf(part, i === 0 ? precision : undefined));
  const float = onFloats && fold(floats, onFloats);
  return float && floatValue(float);
}

function fold<Item>(items: readonly Item[], combine: (a: Item, b: Item) => Item | undefined): Item | undefined {
  let result = items[0];
  for (let i = 1; i < items.length && result !== undefined; i++) result = combine(result, items[i] as Item);
  return result;
}

const addIntegers = (a: bigint, b: bigint): bigint => a + b;
const multiplyIntegers = (a: bigint, b: bigint): bigint => a * b;

function plus([a, b]: readonly Value[]): Result {
  if (isInteger(a) && isInteger(b) && isInteger(a + b)) return a + b;
  return compute([a, b], addIntegers, addFloats);
}

function minus([a, b]: readonly Value[]): Result {
  if (isInteger(a) && isInteger(b) && isInteger(a - b)) return a - b;
  if (a instanceof RegoSet && b instanceof RegoSet) return difference(a.members, b.members);
  return compute(
    [a, b],
    (x, y) => x - y,
    (x, y) => addFloats(x, { ...y, negative: !y.negative }),
  );
}

function difference(members: readonly Value[], unwanted: readonly Value[]): RegoSet {
  let next = 0;
  const isWanted = (member: Value): boolean => {
    while (next < unwanted.length && compareValues(unwanted[next] as Value, member) < 0) next++;
    return next === unwanted.length || compareValues(unwanted[next] as Value, member) !== 0;
  };
  return new RegoSet(members.filter(isWanted));
}

// Adding 0 turns JavaScript's -0 into 0.
function mul([a, b]: readonly Value[]): Result {
  if (isInteger(a) && isInteger(b) && isInteger(a * b)) return a * b + 0;
  return compute([a, b], multiplyIntegers, multiplyFloats);
}

function div([a, b]: readonly Value[]): Result {
  if (isInteger(a) && isInteger(b) && a % b === 0 && (a !== 0 || b > 0)) return a / b;
  return compute([a, b], undefined, divideFloats);
}

function rem([a, b]: readonly Value[]): Result {
  if (isInteger(a) && isInteger(b) && b !== 0) return (a % b) + 0;
  return compute([a, b], (x, y) => (y === 0n ? undefined : x % y), undefined);
}

function sum([collection]: readonly Value[]): Result {
  const members = membersOf(collection);
  if (members === undefined) return undefined;
  let total = 0;
  for (const member of members) {
    if (!isInteger(member) || !isInteger(total + member)) return compute([0, ...members], addIntegers, addFloats);
    total += member;
  }
  return total;
}

function product([collection]: readonly Value[]): Result {
  const members = membersOf(collection);
  // OPA starts this calculation from a double, so the result keeps only 53 bits.
  return members && compute([1, ...members], multiplyIntegers, multiplyFloats, 53);
}

function unary(onInteger: (integer: number) => number, onFloat: (float: BigFloat) => Value): Builtin {
  return ([number]) => {
    if (isInteger(number)) return onInteger(number);
    if (!isNumber(number)) return undefined;
    const parts = decimalParts(number);
    if (parts === undefined || (parts.negative && parts.digits === 0n)) return DEFER;
    return onFloat(floatOf(parts));
  };
}

function round(float: BigFloat): Value {
  return integerValue(truncate(addFloats(float, floatOf({ negative: float.negative, digits: 5n, exponent: -1 }))));
}

export const arithmetic: Record<string, Builtin> = {
  plus,
  minus,
  mul: remembered(mul),
  div: remembered(div),
  rem,
  sum,
  product,
  abs: unary(Math.abs, (float) => floatValue({ ...float, negative: false })),
  round: unary(Math.trunc, round),
  ceil: unary(Math.trunc, (float) => integerValue(truncate(float) + (isWhole(float) || float.negative ? 0n : 1n))),
  floor: unary(Math.trunc, (float) => integerValue(truncate(float) - (isWhole(float) || !float.negative ? 0n : 1n))),
};
