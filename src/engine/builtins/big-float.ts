import type { RegoNumber } from "../../model/value.js";
import { type DecimalParts, type Digits, generalText, plainText, signedNumber } from "./decimal.js";

/**
 * ±mantissa × 2^exponent. OPA computes fractions with Go's `big.Float`, whose 64-bit mantissa
 * gives other results than a double does. A mantissa is zero or exactly `precision` bits long.
 */
export interface BigFloat {
  negative: boolean;
  mantissa: bigint;
  exponent: number;
  precision: number;
}

const PRECISION = 64;

export function floatOf({ negative, digits, exponent }: DecimalParts, precision: number = PRECISION): BigFloat {
  const fives = 5n ** BigInt(Math.abs(exponent));
  if (exponent < 0) return nearest(negative, digits, fives, exponent, precision);
  return nearest(negative, digits * fives, 1n, exponent, precision);
}

export function addFloats(a: BigFloat, b: BigFloat): BigFloat {
  const exponent = Math.min(a.exponent, b.exponent);
  const sum =
    signed(a, a.mantissa << BigInt(a.exponent - exponent)) + signed(b, b.mantissa << BigInt(b.exponent - exponent));
  const negative = sum === 0n ? a.negative && b.negative : sum < 0n;
  return nearest(negative, sum < 0n ? -sum : sum, 1n, exponent, a.precision);
}

/** The result has the precision of `a`. */
export function multiplyFloats(a: BigFloat, b: BigFloat): BigFloat {
  return nearest(a.negative !== b.negative, a.mantissa * b.mantissa, 1n, a.exponent + b.exponent, a.precision);
}

export function divideFloats(a: BigFloat, b: BigFloat): BigFloat | undefined {
  if (b.mantissa === 0n) return undefined;
  return nearest(a.negative !== b.negative, a.mantissa, b.mantissa, a.exponent - b.exponent, a.precision);
}

export function isWhole({ mantissa, exponent }: BigFloat): boolean {
  return exponent >= 0 || BigInt.asUintN(-exponent, mantissa) === 0n;
}

/** The integer part, towards zero. */
export function truncate(float: BigFloat): bigint {
  return signed(float, float.mantissa << BigInt(float.exponent));
}

export function floatValue(float: BigFloat): RegoNumber {
  if (float.mantissa === 0n) return signedNumber(float.negative, "0");
  const digits = shortestDigits(float);
  return signedNumber(float.negative, isWhole(float) ? plainText(digits) : generalText(digits));
}

function signed({ negative }: BigFloat, magnitude: bigint): bigint {
  return negative ? -magnitude : magnitude;
}

function bitLength(integer: bigint): number {
  const hex = integer.toString(16);
  return hex.length * 4 + 28 - Math.clz32(Number.parseInt(hex[0] as string, 16));
}

/** Rounds top / bottom × 2^exponent to the nearest float, ties to even. */
function nearest(negative: boolean, top: bigint, bottom: bigint, exponent: number, precision: number): BigFloat {
  if (top === 0n) return { negative, mantissa: 0n, exponent: 0, precision };
  const shift = Math.max(0, precision + 2 + bitLength(bottom) - bitLength(top));
  const scaled = top << BigInt(shift);
  const quotient = scaled / bottom;
  let excess = bitLength(quotient) - precision;
  let mantissa = quotient >> BigInt(excess);
  const dropped = BigInt.asUintN(excess, quotient);
  const half = 1n << BigInt(excess - 1);
  if (dropped > half || (dropped === half && (quotient * bottom !== scaled || (mantissa & 1n) === 1n))) mantissa++;
  if (mantissa >> BigInt(precision) !== 0n) {
    mantissa >>= 1n;
    excess++;
  }
  return { negative, mantissa, exponent: exponent - shift + excess, precision };
}

function exactDigits(mantissa: bigint, exponent: number): Digits {
  const text = String(exponent >= 0 ? mantissa << BigInt(exponent) : mantissa * 5n ** BigInt(-exponent));
  return { digits: withoutTrailingZeros(text), point: text.length + Math.min(exponent, 0) };
}

function withoutTrailingZeros(text: string): string {
  let end = text.length;
  while (text[end - 1] === "0") end--;
  return text.slice(0, end);
}

/** Cuts the digits at the first place where they part from those of a number half a step away, as Go does. */
function shortestDigits({ mantissa, exponent }: BigFloat): Digits {
  const exact = exactDigits(mantissa, exponent);
  const below = exactDigits(2n * mantissa - 1n, exponent - 1).digits;
  const above = exactDigits(2n * mantissa + 1n, exponent - 1).digits;
  const ownsBounds = (mantissa & 1n) === 0n;
  const { digits, point } = exact;
  for (let kept = 1; kept < digits.length; kept++) {
    const digit = Number(digits[kept - 1]);
    const headroom = Number(above[kept - 1] ?? 0) - digit;
    const mayDrop = Number(below[kept - 1] ?? 0) !== digit || (ownsBounds && kept === below.length);
    const mayRaise = headroom !== 0 && (ownsBounds || headroom > 1 || kept < above.length);
    if (!mayDrop && !mayRaise) continue;
    const rest = digits.slice(kept);
    const nearerAbove = rest === "5" ? digit % 2 === 1 : rest > "5";
    const raise = mayDrop && mayRaise ? nearerAbove : mayRaise;
    const rounded = String(BigInt(digits.slice(0, kept)) + (raise ? 1n : 0n));
    return { digits: withoutTrailingZeros(rounded), point: point + rounded.length - kept };
  }
  return exact;
}
