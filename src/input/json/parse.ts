import type { Json } from "../../model/value.js";
import { MAX_NESTING } from "../limits.js";
import type { Parsed, Source } from "../source.js";
import { parseExactly } from "./exact.js";
import { parseLazily } from "./lazy.js";
import { jsonLocator } from "./locate.js";
import { stringEnd } from "./scan.js";

/** Larger files are not searched for repeated keys: programs write them, and a second pass would be slow. */
const MAX_LENGTH_FOR_DUPLICATES = 1024 * 1024;
const MIN_LENGTH_FOR_LAZY = 2 * 1024 * 1024;

export function parseJson(source: Source, text: string = source.text): Parsed {
  if (!/[^ \t\r\n]/.test(text)) return { value: null, blank: true, offsetOf: () => 0 };
  return tryJson(source, text) ?? { value: parseExactly(source, text), offsetOf: jsonLocator(text) };
}

/** The result is undefined when the text is not JSON. */
export function tryJson(source: Source, text: string = source.text): Parsed | undefined {
  const lazy = text.length > MIN_LENGTH_FOR_LAZY ? parseLazily(text) : undefined;
  if (lazy) return lazy;
  let value: Json;
  try {
    value = JSON.parse(text) as Json;
  } catch {
    return undefined;
  }
  const members = countMembers(value, 1);
  const exact = text.length > MAX_LENGTH_FOR_DUPLICATES ? !Number.isNaN(members) : members === countKeys(text);
  return { value: exact ? value : parseExactly(source, text), offsetOf: jsonLocator(text) };
}

/** Counts the members of all objects. The count is NaN when a number may have been rounded or the nesting is too deep. */
function countMembers(value: Json, depth: number): number {
  if (typeof value === "number") return Math.abs(value) > Number.MAX_SAFE_INTEGER ? Number.NaN : 0;
  if (typeof value !== "object" || value === null) return 0;
  if (depth > MAX_NESTING) return Number.NaN;
  let count = 0;
  if (Array.isArray(value)) {
    for (let i = 0; i < value.length; i++) count += countMembers(value[i] as Json, depth + 1);
  } else {
    for (const key in value) count += 1 + countMembers((value as Record<string, Json>)[key] as Json, depth + 1);
  }
  return count;
}

function countKeys(text: string): number {
  let count = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === 0x22) at = stringEnd(text, at) - 1;
    else if (code === 0x3a) count++;
  }
  return count;
}
