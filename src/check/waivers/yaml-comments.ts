import { DETACHED, lineAfter, MARKER, type WaiverComment, wordsOfWaiver } from "../../domains/waiver-comment.js";
import { parseInput } from "../../input/read.js";
import { holdsContent, yamlBlockEnd } from "../../input/yaml/block.js";
import type { InputFile } from "../../model/document.js";
import { renderJson } from "../../model/render.js";
import { isObject, type Json } from "../../model/value.js";

const DOCUMENT_MARK = /^(?:---|\.\.\.)(?:\s|$)/;
/** A key with one word or none after it, which a sentence that starts with "note:" is not. */
const COMMENTED_OUT = /^\s*#+\s*(?:- +)?[a-z][\w./-]*:(?: +(?!https?:)(?:[^\s=]+|["'[{].*))?\s*(?:#.*)?$/;

export function yamlComments({ path, value, documents, text }: InputFile): WaiverComment[] {
  if (!text().includes(MARKER)) return [];
  const lines = text().split("\n");
  const inStrings = numbersInStrings(value, text(), path);
  const starts = new Set(documents.map((document) => document.locate([])?.line));
  const comments: WaiverComment[] = [];
  let count = 0;
  for (const [index, written] of lines.entries()) {
    if (!written.includes(MARKER)) continue;
    const marks = [...written.matchAll(new RegExp(MARKER, "g"))].filter(() => !inStrings.has(count++));
    const at = marks[0] && written.slice(0, marks[0].index).search(/(?<=^|\s)#+[ \t]*$/);
    const words = at === undefined || at < 0 ? undefined : wordsOfWaiver(written.slice(at));
    const code = written.slice(0, at);
    // A line that is commented out takes its waiver with it.
    if (words === undefined || /^\s*#/.test(code)) continue;
    const trails = holdsContent(code) && !DOCUMENT_MARK.test(code);
    const isCode = (line: string): boolean => holdsContent(line) && !DOCUMENT_MARK.test(line);
    const first = trails ? index + 1 : lineAfter(lines, index + 1, isCode);
    const comment = { file: path, shared: false, line: index + 1, words };
    if (lines.slice(index + 1, first - 1).some((between) => COMMENTED_OUT.test(between))) {
      comments.push({ ...comment, ...DETACHED });
      continue;
    }
    const whole = !trails && starts.has(first) && !/^\s*-\s/.test(lines[first - 1] ?? "");
    const last = whole ? lineAfter(lines, first, (line) => DOCUMENT_MARK.test(line)) - 1 : yamlBlockEnd(lines, first);
    comments.push({ ...comment, first, last, wholeDocument: whole });
  }
  return comments;
}

/** Which of the markers, counted from 0, are text in a string. The parser tells, once they are numbered. */
function numbersInStrings(value: Json, text: string, name: string): Set<number> {
  if (!holdsMarker(value)) return new Set();
  let count = 0;
  const numbered = text.replaceAll(MARKER, () => `${MARKER}${count++}_`);
  const parsed = renderJson(parseInput(numbered, name, { parser: "yaml", lenient: true }).value);
  return new Set([...parsed.matchAll(new RegExp(`${MARKER}(\\d+)_`, "g"))].map(([, number]) => Number(number)));
}

function holdsMarker(value: Json): boolean {
  if (typeof value === "string") return value.includes(MARKER);
  if (Array.isArray(value)) return value.some(holdsMarker);
  if (isObject(value))
    for (const key in value) if (key.includes(MARKER) || holdsMarker(value[key] as Json)) return true;
  return false;
}
