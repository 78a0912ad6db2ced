import { objectOf, setOf, sortedEntries } from "../model/order.js";
import { isNumber, jsonNumberText, numberFromText, RegoSet, type Value } from "../model/value.js";

/** The text that OPA's `opa_value_parse` reads and `opa_value_dump` writes: JSON with sets, and keys of any type. */

export function dumpValue(value: Value): string {
  if (typeof value === "string") return JSON.stringify(value.toWellFormed());
  if (value === null || typeof value === "boolean") return String(value);
  if (isNumber(value)) return jsonNumberText(value);
  if (Array.isArray(value)) return `[${value.map(dumpValue)}]`;
  if (value instanceof RegoSet) return value.members.length === 0 ? "set()" : `{${value.members.map(dumpValue)}}`;
  return `{${sortedEntries(value).map(([key, member]) => `${dumpValue(key)}:${dumpValue(member)}`)}}`;
}

export function parseValue(text: string): Value {
  const tokens = text.match(/"[^"\\]*(?:\\.[^"\\]*)*"|set\(\)|[\w.+-]+|[[\]{}:]/gs) ?? [];
  let at = 0;
  const next = (): Value => {
    const token = tokens[at++] as string;
    if (token === "set()") return setOf([]);
    if (token !== "[" && token !== "{") return /^["tfn]/.test(token) ? JSON.parse(token) : numberFromText(token);
    const members: Value[] = [];
    const entries: [Value, Value][] = [];
    while (tokens[at] !== "]" && tokens[at] !== "}") {
      const member = next();
      if (tokens[at] === ":" && ++at) entries.push([member, next()]);
      else members.push(member);
    }
    at++;
    return token === "[" ? members : members.length > 0 ? setOf(members) : objectOf(entries);
  };
  return next();
}
