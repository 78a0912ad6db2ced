import type { Parsed, Source } from "../source.js";
import { parseJson } from "./parse.js";
import { skipSpace, stringEnd } from "./scan.js";

/** Comments and trailing commas become spaces, which leaves JSON with every offset unchanged. */
export function parseJsonc(source: Source): Parsed {
  return parseJson(source, withoutTrailingCommas(withoutComments(source)));
}

function withoutComments(source: Source): string {
  const { text } = source;
  return blankOut(text, (at) => {
    if (text[at] === "#" || text.startsWith("//", at)) {
      const newline = text.indexOf("\n", at);
      return newline < 0 ? text.length : newline;
    }
    if (!text.startsWith("/*", at)) return at;
    const close = text.indexOf("*/", at + 2);
    if (close < 0) throw source.error("invalid JSON: a comment is not closed", at);
    return close + 2;
  });
}

function withoutTrailingCommas(text: string): string {
  return blankOut(text, (at) => {
    const next = text[at] === "," ? text[skipSpace(text, at + 1)] : undefined;
    return next === "}" || next === "]" ? at + 1 : at;
  });
}

/** `endOf` gives the end of what to blank at an offset outside strings, or that offset itself. */
function blankOut(text: string, endOf: (at: number) => number): string {
  let result = "";
  for (let at = 0; at < text.length; ) {
    if (text[at] === '"') {
      at = stringEnd(text, at);
      continue;
    }
    const end = endOf(at);
    if (end > at) result += text.slice(result.length, at) + " ".repeat(end - at);
    at = Math.max(end, at + 1);
  }
  return result + text.slice(result.length);
}
