import { InputError } from "./errors.js";
import { sortedEntries } from "./order.js";
import { renderJson } from "./render.js";
import {
  Decimal,
  isObject,
  type Json,
  type JsonObject,
  jsonNumberText,
  RegoSet,
  setMember,
  type Value,
} from "./value.js";

/** JSON as the library's callers see it: integers beyond 2^53 are `bigint`. */
export type Plain = null | boolean | number | bigint | string | Plain[] | { [key: string]: Plain };

const DEEPEST = 500;

/** As OPA turns a value into JSON: sets become sorted arrays, and keys become text. */
export function toPlain(value: Value): Plain {
  if (value === null || typeof value !== "object") return value;
  if (value instanceof Decimal) return Number(jsonNumberText(value));
  if (Array.isArray(value)) return value.map(toPlain);
  if (value instanceof RegoSet) return value.members.map(toPlain);
  const object: Record<string, Plain> = {};
  for (const [key, member] of sortedEntries(value)) {
    setMember(object, typeof key === "string" ? key : renderJson(key), toPlain(member));
  }
  return object;
}

/** A caller's value, read as `JSON.stringify` reads it, except that what JSON would lose is refused. */
export function fromPlain(value: unknown, name: string, depth = 0): Json {
  const refuse = (reason: string): never => {
    throw new InputError(reason, { file: name });
  };
  if (depth > DEEPEST) refuse(`the value is circular, or nested deeper than the limit of ${DEEPEST} levels`);
  if (value === null || typeof value === "string" || typeof value === "boolean" || typeof value === "bigint")
    return value;
  if (typeof value === "number") return Number.isFinite(value) ? value : refuse(`${value} is not a JSON number`);
  if (typeof value !== "object") return refuse(`${typeof value} is not a JSON value`);
  if (Array.isArray(value)) return Array.from(value, (member) => fromPlain(member ?? null, name, depth + 1));
  if (!isObject(value as Json)) {
    if ("toJSON" in value && typeof value.toJSON === "function") return fromPlain(value.toJSON(), name, depth + 1);
    if (Symbol.toStringTag in value) refuse(`a ${value[Symbol.toStringTag]} is not a JSON value`);
  }
  const object: JsonObject = {};
  for (const [key, member] of Object.entries(value)) {
    if (member !== undefined) setMember(object, key, fromPlain(member, name, depth + 1));
  }
  return object;
}
