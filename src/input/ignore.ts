import type { JsonObject } from "../model/value.js";
import type { Parsed, Source } from "./source.js";

/** `.gitignore` and `.dockerignore`: one entry a line, inside one more list so that they stay a single document. */
export function parseIgnore(source: Source): Parsed {
  const entries = source.text.split("\n").map(entryOf);
  return {
    value: [entries],
    offsetOf: ([, index]) => (typeof index === "number" && index in entries ? source.offsetOfLine(index + 1) : 0),
  };
}

function entryOf(line: string): JsonObject {
  const entry = (kind: string, value: string): JsonObject => ({ Kind: kind, Original: line, Value: value });
  let end = line.length;
  while (line[end - 1] === " ") end--;
  if (end === 0) return entry("Empty", line);
  // A backslash keeps the space after it.
  const pattern = line.slice(0, line[end - 1] === "\\" ? end + 1 : end);
  if (pattern.startsWith("#")) return entry("Comment", pattern.slice(1).trim());
  const unescaped = pattern.replace(/\\(\\?)/g, "$1");
  return pattern.startsWith("!") ? entry("NegatedPath", unescaped.slice(1)) : entry("Path", unescaped);
}
