import type { Value } from "../../model/value.js";
import { type Builtin, DEFER } from "./builtin.js";
import { isInteger, isText, onStrings } from "./operands.js";

/** A text without any of these has one code unit for each character, so it can be indexed directly. */
const SURROGATE = /[\ud800-\udfff]/;
const SPACES =
  "\t\n\v\f\r \x85\xa0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u2028\u2029\u202f\u205f\u3000";

function characterCount(text: string): number {
  return SURROGATE.test(text) ? [...text].length : text.length;
}

function indexOf(text: string, search: string): number | undefined {
  if (search === "") return undefined;
  const at = text.indexOf(search);
  return at <= 0 ? at : characterCount(text.slice(0, at));
}

/** Matches may overlap. */
function indexesOf(text: string, search: string): number[] | undefined {
  if (search === "") return undefined;
  const indexes: number[] = [];
  let characters = 0;
  let counted = 0;
  for (let at = text.indexOf(search); at >= 0; at = text.indexOf(search, at + 1)) {
    characters += characterCount(text.slice(counted, at));
    counted = at;
    indexes.push(characters);
  }
  return indexes;
}

function substring([text, start, length]: readonly Value[]): ReturnType<Builtin> {
  if (typeof text !== "string") return undefined;
  if (!isText(text) || !isInteger(start) || !isInteger(length)) return DEFER;
  if (start < 0) return undefined;
  const end = length < 0 ? undefined : start + length;
  return SURROGATE.test(text) ? [...text].slice(start, end).join("") : text.slice(start, end);
}

function trimLeft(text: string, cutset: string): string {
  let start = 0;
  for (const character of text) {
    if (!cutset.includes(character)) break;
    start += character.length;
  }
  return text.slice(start);
}

function trimRight(text: string, cutset: string): string {
  let end = text.length;
  while (end > 0) {
    const width = (text.codePointAt(end - 2) ?? 0) > 0xffff ? 2 : 1;
    if (!cutset.includes(text.slice(end - width, end))) break;
    end -= width;
  }
  return text.slice(0, end);
}

function trim(text: string, cutset: string): string {
  return trimRight(trimLeft(text, cutset), cutset);
}

export const substrings: Record<string, Builtin> = {
  indexof: onStrings(indexOf),
  indexof_n: onStrings(indexesOf),
  substring,
  trim: onStrings(trim),
  trim_left: onStrings(trimLeft),
  trim_right: onStrings(trimRight),
  trim_space: onStrings((text) => trim(text, SPACES)),
};
