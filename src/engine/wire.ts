import { objectOf, setOf, sortedEntries } from "../model/order.js";
import { bytesOfString, stringFromBytes } from "../model/utf8.js";
import { isNumber, numberFromText, numberText, RegoSet, type Value } from "../model/value.js";

/** A value as JSON that keeps sets, keys of any type, exact numbers and raw bytes, for the Go bridge. An array starts with a tag. */
export type Wire = null | boolean | string | Wire[];

export function toWire(value: Value): Wire {
  if (value === null || typeof value === "boolean") return value;
  if (typeof value === "string")
    return value.isWellFormed() ? value : ["bytes", bytesOfString(value).toString("base64")];
  if (isNumber(value)) return ["number", numberText(value)];
  if (Array.isArray(value)) return ["array", ...value.map(toWire)];
  if (value instanceof RegoSet) return ["set", ...value.members.map(toWire)];
  return ["object", ...sortedEntries(value).flatMap((entry) => entry.map(toWire))];
}

export function fromWire(wire: Wire): Value {
  if (!Array.isArray(wire)) return wire;
  const [tag, ...parts] = wire;
  if (tag === "number") return numberFromText(parts[0] as string);
  if (tag === "bytes") return stringFromBytes(Buffer.from(parts[0] as string, "base64"));
  const values = parts.map(fromWire);
  if (tag === "array") return values;
  if (tag === "set") return setOf(values);
  return objectOf(
    Array.from({ length: values.length / 2 }, (_, i) => [values[i * 2] as Value, values[i * 2 + 1] as Value]),
  );
}
