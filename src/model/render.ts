import { compareStrings, sortedEntries } from "./order.js";
import { Decimal, jsonNumberText, RegoMap, RegoSet, type Value, type ValueObject } from "./value.js";

const NEEDS_CARE = /[^ !#-[\]-~]/;
const SHORT_ESCAPES: Readonly<Record<string, string>> = {
  '"': '\\"',
  "\\": "\\\\",
  "\x07": "\\a",
  "\b": "\\b",
  "\f": "\\f",
  "\n": "\\n",
  "\r": "\\r",
  "\t": "\\t",
  "\v": "\\v",
};

/** A value as Rego source, the way OPA prints it: `{"a": {1, 2}}`. */
export function renderRego(value: Value): string {
  if (typeof value === "string") return quote(value);
  if (typeof value !== "object" || value === null) return String(value);
  if (Array.isArray(value)) return `[${value.map(renderRego).join(", ")}]`;
  if (value instanceof Decimal) return value.text;
  if (value instanceof RegoSet) {
    return value.members.length === 0 ? "set()" : `{${value.members.map(renderRego).join(", ")}}`;
  }
  const members = sortedEntries(value).map(([key, member]) => `${renderRego(key)}: ${renderRego(member)}`);
  return `{${members.join(", ")}}`;
}

/** Go's `strconv.Quote`. */
function quote(text: string): string {
  if (!NEEDS_CARE.test(text)) return `"${text}"`;
  return `"${text.replace(/["\\]|[^ \p{L}\p{M}\p{N}\p{P}\p{S}]/gu, escapeCharacter)}"`;
}

function escapeCharacter(character: string): string {
  const short = SHORT_ESCAPES[character];
  if (short !== undefined) return short;
  const code = character.codePointAt(0) as number;
  const isStrayByte = code >= 0xdc80 && code <= 0xdcff;
  if (code < 0x80 || isStrayByte) return `\\x${hex(code & 0xff, 2)}`;
  return code > 0xffff ? `\\U${hex(code, 8)}` : `\\u${hex(code, 4)}`;
}

function hex(code: number, width: number): string {
  return code.toString(16).padStart(width, "0");
}

export interface JsonStyle {
  /** Writes `<`, `>` and `&` as `\u003c` and so on, which Go does unless told otherwise. */
  escapeHtml?: boolean | undefined;
}

/** A value as Go marshals it: sorted keys, sets as arrays, exact numbers. An empty `indent` gives one line. */
export function renderJson(value: Value, indent = "", { escapeHtml = false }: JsonStyle = {}): string {
  const text = marshal(value, indent, indent === "" ? "" : "\n");
  return escapeHtml ? text.replace(/[<>&]/g, unicodeEscape) : text;
}

function marshal(value: Value, indent: string, margin: string): string {
  if (typeof value === "string") return jsonString(value);
  if (typeof value !== "object" || value === null) return String(value);
  if (value instanceof Decimal) return jsonNumberText(value);
  const inner = margin + indent;
  let body = "";
  if (Array.isArray(value) || value instanceof RegoSet) {
    for (const item of Array.isArray(value) ? value : value.members) {
      body += (body === "" ? inner : `,${inner}`) + marshal(item, indent, inner);
    }
    return body === "" ? "[]" : `[${body}${margin}]`;
  }
  const object = value instanceof RegoMap ? withStringKeys(value) : value;
  const colon = indent === "" ? ":" : ": ";
  for (const key of Object.keys(object).sort(compareStrings)) {
    const member = marshal(object[key] as Value, indent, inner);
    body += (body === "" ? inner : `,${inner}`) + jsonString(key) + colon + member;
  }
  return body === "" ? "{}" : `{${body}${margin}}`;
}

function withStringKeys({ entries }: RegoMap): ValueObject {
  const object: ValueObject = Object.create(null);
  for (const [key, member] of entries) {
    object[typeof key === "string" ? key : renderJson(key, "", { escapeHtml: true })] = member;
  }
  return object;
}

function jsonString(text: string): string {
  if (!NEEDS_CARE.test(text)) return `"${text}"`;
  if (text.isWellFormed()) return JSON.stringify(text).replace(/[\u2028\u2029]/g, unicodeEscape);
  const wellFormedRuns = text.split(/\p{Cs}/u).map((run) => jsonString(run).slice(1, -1));
  return `"${wellFormedRuns.join("\\ufffd")}"`;
}

export function unicodeEscape(character: string): string {
  return `\\u${hex(character.charCodeAt(0), 4)}`;
}
