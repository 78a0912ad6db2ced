import {
  COLON,
  type Cursor,
  DASH,
  HASH,
  isBlank,
  lineAfter,
  NEWLINE,
  nextLine,
  SPACE,
  skipSpaces,
  TAB,
  UNUSUAL,
} from "./cursor.js";
import { resolvePlain, type Scalar } from "./scalar.js";

const INDICATORS = new Uint8Array(128);
for (const mark of "\t\n?:,[]{}#&*!|>'\"%@`") INDICATORS[mark.charCodeAt(0)] = 1;

export function opensPlain(codes: Uint8Array, at: number): boolean {
  const code = codes[at] as number;
  return code === DASH ? !isBlank(codes[at + 1]) : code > 127 || INDICATORS[code] === 0;
}

/** The offset of the newline, comment or key's colon that ends unquoted text. */
function plainEnd(codes: Uint8Array, start: number): number {
  for (let at = start; ; at++) {
    const code = codes[at] as number;
    if (code > COLON) continue;
    if (code === NEWLINE) return at;
    if (code === COLON && isBlank(codes[at + 1])) return at;
    if (code === HASH && codes[at - 1] === SPACE) return at;
    if (code === TAB) throw UNUSUAL;
  }
}

export function trimmedSlice(text: string, start: number, end: number): string {
  let last = end;
  while (text.charCodeAt(last - 1) === SPACE) last--;
  return text.slice(start, last);
}

export function plainValue(written: string): Scalar {
  const value = resolvePlain(written);
  if (typeof value === "number" && !Number.isFinite(value)) throw UNUSUAL;
  return value;
}

/** An unquoted value, which goes on over the lines that are indented more than its parent. */
export function readPlain(cursor: Cursor, parentIndent: number): Scalar {
  const { text, codes } = cursor;
  let written = "";
  for (;;) {
    const end = plainEnd(codes, cursor.at);
    written += trimmedSlice(text, cursor.at, end);
    nextLine(cursor, lineAfter(cursor, end));
    if (cursor.indent <= parentIndent) return plainValue(written);
    const gap = text.slice(end, cursor.at);
    if (gap.includes("#")) throw UNUSUAL;
    written += folded(gap);
  }
}

/** One line break reads as a space; of several, the first is dropped. */
function folded(gap: string): string {
  return gap.replace(/[ \t]/g, "").slice(1) || " ";
}

const ESCAPES = new Map(
  Object.entries({ 0: "\0", a: "\x07", b: "\b", t: "\t", n: "\n", v: "\v", f: "\f", r: "\r", e: "\x1b" }),
);
const SINGLE_QUOTED_MARKS = /''|[ \t\n]+/g;
const DOUBLE_QUOTED_MARKS = /\\(?:x[\da-fA-F]{2}|u[\da-fA-F]{4}|U[\da-fA-F]{8}|\n[ \t\n]*|.)|[ \t\n]+/g;

/** Like Kubernetes, and unlike the YAML specification, this lets later lines have any indentation. */
export function readQuoted(cursor: Cursor): string {
  const { text, codes, at: start } = cursor;
  const quote = codes[start];
  const escapeMark = quote === 0x22 ? 0x5c : quote;
  let literal = true;
  let at = start + 1;
  for (; at < text.length; at++) {
    const code = codes[at] as number;
    if (code === quote && (quote === 0x22 || codes[at + 1] !== quote)) break;
    if (code === escapeMark) at++;
    if (code === escapeMark || code === NEWLINE) literal = false;
  }
  if (at >= text.length) throw UNUSUAL;
  cursor.at = at + 1;
  const body = text.slice(start + 1, at);
  return literal ? body : body.replace(quote === 0x22 ? DOUBLE_QUOTED_MARKS : SINGLE_QUOTED_MARKS, unmark);
}

function unmark(mark: string): string {
  if (mark === "''") return "'";
  if (mark[0] !== "\\") return mark.includes("\n") ? folded(mark) : mark;
  const escaped = mark.charAt(1);
  if (escaped === "\n") return mark.slice(2).replace(/[ \t]/g, "");
  if (mark.length > 2) {
    const point = Number.parseInt(mark.slice(2), 16);
    if (point > 0x10ffff || (point >= 0xd800 && point <= 0xdfff)) throw UNUSUAL;
    return String.fromCodePoint(point);
  }
  const character = ' "\\/'.includes(escaped) ? escaped : ESCAPES.get(escaped);
  if (character === undefined) throw UNUSUAL;
  return character;
}

const BLOCK_HEADER = /[|>]([1-9]?)([+-]?)/y;

/** A `|` or `>` scalar. */
export function readBlockScalar(cursor: Cursor, parentIndent: number): string {
  const { text, codes } = cursor;
  const folds = text[cursor.at] === ">";
  BLOCK_HEADER.lastIndex = cursor.at;
  const [, statedIndent, chomping] = BLOCK_HEADER.exec(text) as RegExpExecArray;
  let line = lineAfter(cursor, BLOCK_HEADER.lastIndex);
  let value = "";
  let breaks = 0;
  let indent = statedIndent ? parentIndent + Number(statedIndent) : -1;
  let widestBlank = 0;
  let previousFolds = false;
  while (line < text.length) {
    const first = skipSpaces(codes, line);
    const end = text.indexOf("\n", first);
    const width = first - line;
    if (first === end && (indent < 0 || width <= indent)) {
      widestBlank = Math.max(widestBlank, width);
    } else {
      if (indent < 0) {
        if (width <= parentIndent || width < widestBlank || codes[first] === TAB) throw UNUSUAL;
        indent = width;
      }
      if (width < indent) break;
      const lineFolds = folds && width === indent && codes[first] !== TAB;
      value += previousFolds && lineFolds ? "\n".repeat(breaks - 1) || " " : "\n".repeat(breaks);
      value += text.slice(line + indent, end);
      previousFolds = lineFolds;
      breaks = 0;
    }
    line = end + 1;
    if (line < text.length || !cursor.padded) breaks++;
  }
  nextLine(cursor, line);
  if (chomping === "+") return value + "\n".repeat(breaks);
  return chomping === "-" || value === "" || breaks === 0 ? value : `${value}\n`;
}
