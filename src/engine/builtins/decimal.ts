import { jsonNumberText, numberFromText, type RegoNumber } from "../../model/value.js";

/** ±digits × 10^exponent. */
export interface DecimalParts {
  negative: boolean;
  digits: bigint;
  exponent: number;
}

/** Beyond this power of ten Go's parser stops rounding correctly, so such numbers are left to OPA. */
const MAX_EXPONENT = 55;

export function decimalParts(number: RegoNumber): DecimalParts | undefined {
  const match = /^(-?)(\d+)(?:\.(\d+))?(?:[eE]([+-]?\d+))?$/.exec(jsonNumberText(number));
  if (match === null) return undefined;
  const [, minus, whole = "", fraction = "", power = "0"] = match;
  const exponent = Number(power) - fraction.length;
  if (Math.abs(exponent) > MAX_EXPONENT) return undefined;
  return { negative: minus === "-", digits: BigInt(whole + fraction), exponent };
}

/** The integer that a number equals, however it is written, or `undefined` if it has a fraction. */
export function exactInteger({ negative, digits, exponent }: DecimalParts): bigint | undefined {
  const signed = negative ? -digits : digits;
  const scale = 10n ** BigInt(Math.abs(exponent));
  if (exponent >= 0) return signed * scale;
  return signed % scale === 0n ? signed / scale : undefined;
}

export function integerValue(integer: bigint): number | bigint {
  const number = Number(integer);
  return Number.isSafeInteger(number) ? number : integer;
}

/** 0.digits × 10^point, with no zero at either end of the digits. */
export interface Digits {
  digits: string;
  point: number;
}

/** Go's `%f` with as many places as the digits need. */
export function plainText({ digits, point }: Digits): string {
  if (point <= 0) return `0.${"0".repeat(-point)}${digits}`;
  return point >= digits.length ? digits.padEnd(point, "0") : `${digits.slice(0, point)}.${digits.slice(point)}`;
}

/** Go's `%g` with as many places as the digits need. */
export function generalText(number: Digits): string {
  const { digits } = number;
  const power = number.point - 1;
  if (power >= -4 && power < 6) return plainText(number);
  const mantissa = digits.length === 1 ? digits : `${digits[0]}.${digits.slice(1)}`;
  return `${mantissa}e${power < 0 ? "-" : "+"}${String(Math.abs(power)).padStart(2, "0")}`;
}

export function signedNumber(negative: boolean, magnitude: string): RegoNumber {
  return numberFromText(negative ? `-${magnitude}` : magnitude);
}
