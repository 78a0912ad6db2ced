import { type Token, tokenize } from "../../input/hcl/tokens.js";
import { parseInput } from "../../input/read.js";
import { Source } from "../../input/source.js";
import type { Document, InputFile } from "../../model/document.js";
import { renderJson } from "../../model/render.js";
import { type Json, type JsonObject, valueAt } from "../../model/value.js";
import { holdsContent, yamlBlockEnd } from "../yaml-block.js";

export const MARKER = "policycheck:ignore";

/** A comment that starts with the marker, and the lines that it covers. */
export interface Comment {
  line: number;
  /** What follows the marker. */
  words: string;
  first: number;
  last: number;
}

const DIRECTIVE = /^(?:#+|\/\/)[ \t]*policycheck:ignore(?!\w)(.*)/;
const DOCUMENT_MARK = /^(?:---|\.\.\.)(?:\s|$)/;

export function yamlComments({ path, value, documents, text }: InputFile): Comment[] {
  const lines = text().split("\n");
  const inStrings = numbersInStrings(value, text(), path);
  const starts = new Set(documents.map((document) => document.locate([])?.line));
  const comments: Comment[] = [];
  let count = 0;
  for (const [index, written] of lines.entries()) {
    if (!written.includes(MARKER)) continue;
    const marks = [...written.matchAll(new RegExp(MARKER, "g"))].filter(() => !inStrings.has(count++));
    const at = marks[0] && written.slice(0, marks[0].index).search(/(?<=^|\s)#+[ \t]*$/);
    const words = at === undefined || at < 0 ? undefined : DIRECTIVE.exec(written.slice(at))?.[1];
    const code = written.slice(0, at);
    // A line that is commented out takes its waiver with it.
    if (words === undefined || /^\s*#/.test(code)) continue;
    const trails = holdsContent(code) && !DOCUMENT_MARK.test(code);
    const isCode = (line: string): boolean => holdsContent(line) && !DOCUMENT_MARK.test(line);
    const first = trails ? index + 1 : lineAfter(lines, index + 1, isCode);
    const whole = !trails && starts.has(first) && !/^\s*-\s/.test(lines[first - 1] ?? "");
    const last = whole ? lineAfter(lines, first, (line) => DOCUMENT_MARK.test(line)) - 1 : yamlBlockEnd(lines, first);
    comments.push({ line: index + 1, words, first, last });
  }
  return comments;
}

/** Which of the markers, counted from 0, are text in a string. The parser tells, once they are numbered. */
function numbersInStrings(value: Json, text: string, name: string): Set<number> {
  if (!renderJson(value).includes(MARKER)) return new Set();
  let count = 0;
  const numbered = text.replaceAll(MARKER, () => `${MARKER}${count++}_`);
  const parsed = renderJson(parseInput(numbered, name, { parser: "yaml", lenient: true }).value);
  return new Set([...parsed.matchAll(new RegExp(`${MARKER}(\\d+)_`, "g"))].map(([, number]) => Number(number)));
}

/** The first line after line `number` that passes the test, or one past the end. */
function lineAfter(lines: readonly string[], number: number, test: (line: string) => boolean): number {
  let next = number + 1;
  while (next <= lines.length && !test(lines[next - 1] as string)) next++;
  return next;
}

/** A comment has a line to itself. It covers the instruction that it is above or inside, and for `FROM` the stage. */
export function dockerfileComments({ documents, text }: InputFile): Comment[] {
  const lines = text().split("\n");
  const instructions = instructionsOf(documents[0] as Document);
  return lines.flatMap((written, index) => {
    const line = index + 1;
    const words = DIRECTIVE.exec(written.trimStart())?.[1];
    if (words === undefined) return [];
    const above = instructions.findLastIndex(({ first }) => first < line);
    if (instructions[above]?.heredocs.some(([first, last]) => first <= line && line <= last)) return [];
    const next = lineAfter(lines, line, holdsContent);
    const own = instructions[above + 1]?.first === next || next > lines.length ? above + 1 : above;
    const { first = next, from } = instructions[own] ?? {};
    const end = instructions.find((other, i) => i > own && (other.from || !from));
    return [{ line, words, first, last: (end?.first ?? lines.length + 1) - 1 }];
  });
}

function instructionsOf({ value, locate }: Document): { first: number; from: boolean; heredocs: [number, number][] }[] {
  return (value as JsonObject[]).flatMap(({ Cmd, Heredocs }, i) => {
    if (Cmd === "comment") return [];
    const heredocs = ((Heredocs ?? []) as Json[]).map((heredoc, j): [number, number] => {
      const first = locate([i, "Heredocs", j, "Content"])?.line ?? 0;
      return [first, first + String(valueAt(heredoc, ["Content"])).split("\n").length - 1];
    });
    return [{ first: locate([i])?.line ?? 0, from: Cmd === "from", heredocs }];
  });
}

/** Comments lie between tokens. One covers the block or attribute that starts on its line, or else the next one. */
export function hclComments(text: string): Comment[] {
  const source = new Source("", text);
  const lineAt = (offset: number): number => source.positionAt(offset).line;
  const tokens = tokenize(`${text}\n`);
  const comments: Comment[] = [];
  let [gapStart, lineStart] = [0, 0];
  for (const [i, token] of tokens.entries()) {
    const gap = text.slice(gapStart, token.offset);
    gapStart = token.offset + token.text.length;
    if (token.text !== "\n") continue;
    const comment = gap.includes(MARKER) ? gap.replace(/^(?:\s|\/\*.*?\*\/)*/s, "") : "";
    const words = DIRECTIVE.exec(comment)?.[1];
    let start = lineStart;
    lineStart = i + 1;
    if (words === undefined) continue;
    while (tokens[start]?.text === "\n") start++;
    const [first, last] = [start, statementEnd(tokens, start)].map((at) => lineAt(tokens[at]?.offset ?? text.length));
    comments.push({ line: lineAt(token.offset), words, first: first as number, last: last as number });
  }
  return comments;
}

function statementEnd(tokens: readonly Token[], start: number): number {
  let [at, depth] = [start, 0];
  for (; at < tokens.length; at++) {
    const { text } = tokens[at] as Token;
    if ("{[(".includes(text)) depth++;
    else if ("}])".includes(text)) depth--;
    else if (text === "\n" && depth <= 0) break;
  }
  return at;
}
