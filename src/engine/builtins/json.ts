import { renderJson } from "../../model/render.js";
import { Decimal, jsonNumberText, numberFromText, type Value } from "../../model/value.js";
import { type Builtin, DEFER } from "./builtin.js";
import { onStrings } from "./operands.js";

/** Text this short cannot nest more deeply than Go allows. */
const SHALLOW_LENGTH = 20_000;
const MAX_DEPTH = 10_000;

function parse(text: string): Value | undefined | typeof DEFER {
  let value: Value;
  try {
    value = JSON.parse(text);
  } catch {
    return undefined;
  }
  return text.length > SHALLOW_LENGTH && depthOf(withoutStrings(text)) > MAX_DEPTH ? DEFER : value;
}

function withoutStrings(text: string): string {
  return text.replace(/\\./g, "").replace(/"[^"]*"/g, "");
}

function depthOf(structure: string): number {
  let deepest = 0;
  let depth = 0;
  for (const character of structure) {
    if (character === "[" || character === "{") deepest = Math.max(deepest, ++depth);
    else if (character === "]" || character === "}") depth--;
  }
  return deepest;
}

/** `JSON.parse` would alter numbers such as `1.0`, and keep the half of a surrogate pair that Go replaces. */
function unmarshal(text: string): ReturnType<Builtin> {
  const value = parse(text);
  // OPA ignores whatever follows a value if it starts with `null`.
  if (value === undefined) return text.includes("null") ? DEFER : undefined;
  if (value === DEFER) return DEFER;
  const numbers = withoutStrings(text).match(/-?\d[\d.eE+-]*/g) ?? [];
  const isExact = numbers.every((number) => numberFromText(number) === Number(number));
  return isExact && !/\\ud[89a-f]/i.test(text) ? value : DEFER;
}

/** `to_number` can leave a number in a spelling that JSON lacks, which is an error when OPA marshals it. */
function holdsOnlyJsonNumbers(value: Value): boolean {
  if (typeof value !== "object" || value === null) return true;
  if (value instanceof Decimal) return jsonNumberText(value) === value.text;
  return Object.values(value).every(holdsOnlyJsonNumbers);
}

export const json: Record<string, Builtin> = {
  "json.marshal": ([value = null]) =>
    holdsOnlyJsonNumbers(value) ? renderJson(value, "", { escapeHtml: true }) : DEFER,
  "json.unmarshal": onStrings(unmarshal),
  "json.is_valid": ([text]) => {
    const value = typeof text === "string" ? parse(text) : undefined;
    return value === DEFER ? DEFER : value !== undefined;
  },
};
