import type { Value } from "../../model/value.js";
import { type Builtin, DEFER } from "./builtin.js";
import { isInteger, isText, onStrings } from "./operands.js";
import { findMatches, isValidPattern, literalPattern, type Match, matches } from "./pattern.js";

/** `$$`, `$1` or `${1}`. Go reads `$1x` as the name `1x`. */
const GROUP_REFERENCE = /\$(?:\$|(0|[1-9]\d?)(?![\p{L}\p{N}_])|\{(0|[1-9]\d?)\})/gu;

function findEach(pick: (match: Match) => Value): Builtin {
  return ([pattern, text, limit]) => {
    if (typeof pattern !== "string" || typeof text !== "string") return undefined;
    if (!isText(pattern) || !isText(text) || !isInteger(limit)) return DEFER;
    const found = findMatches(pattern, text, limit);
    return found === DEFER ? DEFER : found.map(pick);
  };
}

function split(pattern: string, text: string): string[] | typeof DEFER {
  const found = findMatches(pattern, text);
  if (found === DEFER) return DEFER;
  if (text === "") return pattern === "" ? [] : [""];
  const parts: string[] = [];
  let from = 0;
  for (const { start, end } of found) {
    if (end > 0) parts.push(text.slice(from, start));
    from = end;
  }
  if (found.at(-1)?.start !== text.length) parts.push(text.slice(from));
  return parts;
}

function replace(text: string, pattern: string, template: string): string | typeof DEFER {
  if (template.replace(GROUP_REFERENCE, "").includes("$")) return DEFER;
  const found = findMatches(pattern, text);
  if (found === DEFER) return DEFER;
  let replaced = "";
  let from = 0;
  for (const { start, end, groups } of found) {
    const expand = (reference: string, bare?: string, braced?: string): string =>
      reference === "$$" ? "$" : (groups[Number(bare ?? braced)] ?? "");
    replaced += text.slice(from, start) + template.replace(GROUP_REFERENCE, expand);
    from = end;
  }
  return replaced + text.slice(from);
}

const match = onStrings(matches);

export const regex: Record<string, Builtin> = {
  re_match: match,
  "regex.match": match,
  "regex.is_valid": ([pattern]) => typeof pattern === "string" && (isText(pattern) ? isValidPattern(pattern) : DEFER),
  "regex.split": onStrings(split),
  "regex.replace": onStrings(replace),
  "regex.find_n": findEach(({ groups }) => groups[0] as string),
  "regex.find_all_string_submatch_n": findEach(({ groups }) => groups),
  "regex.template_match": templateMatch,
};

/** Takes templates whose delimiters do not nest. */
function templateMatch([template, text, open, close]: readonly Value[]): boolean | typeof DEFER {
  if (!isText(template) || !isText(text) || !isText(open) || !isText(close)) return DEFER;
  if (!/^[!-~]$/.test(open) || !/^[!-~]$/.test(close) || open === close) return DEFER;
  const [head = "", ...sections] = template.split(open);
  if (head.includes(close)) return DEFER;
  let pattern = literalPattern(head);
  for (const section of sections) {
    const [inner = "", literal, stray] = section.split(close);
    if (literal === undefined || stray !== undefined || isValidPattern(inner) === DEFER) return DEFER;
    pattern += `(${inner})${literalPattern(literal)}`;
  }
  return matches(`^${pattern}$`, text);
}
