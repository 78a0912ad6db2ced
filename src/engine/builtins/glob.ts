import type { Value } from "../../model/value.js";
import { type Builtin, DEFER } from "./builtin.js";
import { cached } from "./cache.js";
import { isText, onStrings } from "./operands.js";
import { literalPattern, matches } from "./pattern.js";

/** `**`, an escape, a range, a list of characters, or any one character. */
const TOKEN = /\*\*|\\.|\[!?(?:\w-\w|[\w./]+)\]|./gsu;

const translatorFor = cached((separators) => cached((glob) => translate(glob, separators)));

function translate(glob: string, separators: string): { pattern: string } | typeof DEFER {
  const withinSegment = separators === "" ? "." : `[^${literalPattern(separators)}]`;
  let pattern = "";
  let depth = 0;
  for (const token of glob.match(TOKEN) ?? []) {
    if (token === "[" || token === "\\") return DEFER;
    if (token === "**") pattern += ".*";
    else if (token === "*") pattern += `${withinSegment}*`;
    else if (token === "?") pattern += withinSegment;
    else if (token[0] === "[") pattern += token.replace("!", "^");
    else if (token === "{") pattern += "(?:";
    else if (token === "," && depth > 0) pattern += "|";
    else if (token === "}" && depth > 0) pattern += ")";
    else pattern += literalPattern(token[0] === "\\" ? token.slice(1) : token);
    if (token === "{") depth++;
    else if (token === "}" && depth > 0) depth--;
  }
  return depth === 0 ? { pattern: `(?s)^${pattern}$` } : DEFER;
}

function separatorsOf(delimiters: Value | undefined): string | undefined {
  if (delimiters === null) return "";
  if (!Array.isArray(delimiters) || !delimiters.every((item) => isText(item) && item.length === 1)) return undefined;
  return delimiters.join("") || ".";
}

export const glob: Record<string, Builtin> = {
  "glob.match": ([pattern, delimiters, text]) => {
    if (typeof pattern !== "string" || typeof text !== "string") return undefined;
    const separators = separatorsOf(delimiters);
    if (separators === undefined || !isText(pattern) || !isText(text)) return DEFER;
    const translated = translatorFor(separators)(pattern);
    return translated === DEFER ? DEFER : matches(translated.pattern, text);
  },
  "glob.quote_meta": onStrings((text) => text.replace(/[*?\\[\]{}]/g, "\\$&")),
};
