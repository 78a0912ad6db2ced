import { loggingCommand } from "../model/escape.js";
import { compareStrings } from "../model/order.js";
import { unicodeEscape } from "../model/render.js";
import { Decimal, type Json, jsonNumberText } from "../model/value.js";

/** A value that a policy made. Its keys are written in order, as Go writes a map's. */
export class SortedKeys {
  constructor(readonly value: Json) {}
}

/** What Go's encoder escapes beyond JSON's minimum, and what a terminal would obey. */
const escaped = /[<>&\u007f-\u009f\u2028\u2029\u202a-\u202e\u2066-\u2069]/g;

/** JSON as Go writes it, with numbers exact. Members that are `undefined` are left out. No indent means one line. */
export function jsonText(value: unknown, indent = ""): string {
  const colon = indent === "" ? ":" : ": ";
  const write = (item: unknown, margin: string, sorted: boolean): string => {
    if (typeof item === "string") return JSON.stringify(item.toWellFormed());
    if (typeof item !== "object" || item === null) return String(item);
    if (item instanceof Decimal) return jsonNumberText(item);
    if (item instanceof SortedKeys) return write(item.value, margin, true);
    const inner = margin + indent;
    let body = "";
    if (Array.isArray(item)) {
      for (const member of item) body += `${body && ","}${inner}${write(member, inner, sorted)}`;
      return body ? `[${body}${margin}]` : "[]";
    }
    const keys = Object.keys(item);
    for (const key of sorted ? keys.sort(compareStrings) : keys) {
      const member = (item as Record<string, unknown>)[key];
      if (member === undefined) continue;
      body += `${body && ","}${inner}${write(key, inner, sorted)}${colon}${write(member, inner, sorted)}`;
    }
    return body ? `{${body}${margin}}` : "{}";
  };
  return write(value, indent === "" ? "" : "\n", false)
    .replace(escaped, unicodeEscape)
    .replace(loggingCommand, "#\\u0023");
}
