/** A number that neither `number` nor `bigint` holds as written, such as `1.50` or `0.33333333333333333334`. */
export class Decimal {
  constructor(readonly text: string) {}
}

/** Integers beyond 2^53 are `bigint`. */
export type RegoNumber = number | bigint | Decimal;

export type Json = null | boolean | RegoNumber | string | Json[] | JsonObject;
export interface JsonObject {
  [key: string]: Json;
}

/** Members are unique and in OPA's order: build one with `setOf`. */
export class RegoSet {
  constructor(readonly members: readonly Value[]) {}
}

/** What nearly every rule gives for nearly every document. */
export const EMPTY_SET: RegoSet = new RegoSet([]);

/** An object with a key that is not a string. Entries are unique and in OPA's order: build one with `objectOf`. */
export class RegoMap {
  constructor(readonly entries: readonly (readonly [Value, Value])[]) {}
}

/**
 * Any Rego value. Rego strings are bytes: one that is not valid UTF-8 keeps each stray byte
 * as the lone surrogate U+DC00 + byte (see utf8.ts).
 */
export type Value = null | boolean | RegoNumber | string | Value[] | ValueObject | RegoSet | RegoMap;
export interface ValueObject {
  [key: string]: Value;
}

/** Keys and indexes from the root of a value down to one part of it. */
export type Path = readonly (string | number)[];

export function isNumber(value: Value | undefined): value is RegoNumber {
  return typeof value === "number" || typeof value === "bigint" || value instanceof Decimal;
}

export function isObject(value: Json | undefined): value is JsonObject;
export function isObject(value: Value | undefined): value is ValueObject;
export function isObject(value: Value | undefined): boolean {
  if (typeof value !== "object" || value === null) return false;
  const prototype = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}

/** The plainest form that still prints as `text`, which must be a number in decimal notation. */
export function numberFromText(text: string): RegoNumber {
  const number = Number(text);
  if (/^-?(0|[1-9]\d*)$/.test(text) && !Number.isSafeInteger(number)) return BigInt(text);
  return String(number) === text ? number : new Decimal(text);
}

export function numberText(number: RegoNumber): string {
  return number instanceof Decimal ? number.text : String(number);
}

/** A number as JSON spells it. `to_number` keeps spellings that JSON lacks, such as `+5`, `007`, `.5` and `1_000`. */
export function jsonNumberText(number: RegoNumber): string {
  if (!(number instanceof Decimal)) return String(number);
  if (/^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:e[+-]?\d+)?$/i.test(number.text)) return number.text;
  const [, minus = "", whole, fraction, exponent] =
    /^(?:(-)|\+)?0*(\d*)(?:\.(\d*))?(.*)$/.exec(number.text.replaceAll("_", "")) ?? [];
  return `${minus}${whole || "0"}${fraction ? `.${fraction}` : ""}${exponent}`;
}

/** `object[key] = value`, except that a key named `__proto__` stays a key. */
export function setMember<Member>(object: Record<string, Member>, key: string, value: Member): void {
  if (key !== "__proto__") object[key] = value;
  else Object.defineProperty(object, key, { value, enumerable: true, writable: true, configurable: true });
}

/** The part of `root` at `path`, never an inherited property. */
export function valueAt(root: Json | undefined, path: Path): Json | undefined {
  let value = root;
  for (const step of path) {
    if (Array.isArray(value)) value = typeof step === "number" ? value[step] : undefined;
    else value = isObject(value) && Object.hasOwn(value, step) ? value[step] : undefined;
  }
  return value;
}
