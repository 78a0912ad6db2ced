import type { Offsets } from "./offsets.js";

export const TAB = 0x09;
export const NEWLINE = 0x0a;
export const SPACE = 0x20;
export const HASH = 0x23;
export const DASH = 0x2d;
export const COLON = 0x3a;

/** Thrown by the fast reader on anything it does not know, valid or not. */
export const UNUSUAL: unique symbol = Symbol("unusual YAML");

/** The fast reader's place in one document. */
export interface Cursor {
  /** The text ends with a newline, so that no scan of a line needs a bounds check. */
  readonly text: string;
  /** The same text, a byte for each character, which is quicker to scan. */
  readonly codes: Uint8Array;
  /** The text's last newline was added, and is not in the file. */
  readonly padded: boolean;
  readonly offsets: Offsets | undefined;
  at: number;
  /** This is the indentation of the line that `nextLine` found, or -1 at the end of the text. */
  indent: number;
  depth: number;
}

export function skipSpaces(codes: Uint8Array, start: number): number {
  let at = start;
  while (codes[at] === SPACE) at++;
  return at;
}

export function isBlank(code: number | undefined): boolean {
  return code === SPACE || code === NEWLINE;
}

/** Moves from the start of a line to the first character of content, past blank lines and comments. */
export function nextLine(cursor: Cursor, start: number): void {
  const { text, codes } = cursor;
  for (let line = start; line < text.length; ) {
    const at = skipSpaces(codes, line);
    const code = codes[at] as number;
    if (code === NEWLINE) line = at + 1;
    else if (code === HASH) line = text.indexOf("\n", at) + 1;
    else {
      cursor.at = at;
      cursor.indent = at - line;
      return;
    }
  }
  cursor.at = text.length;
  cursor.indent = -1;
}

/** The start of the next line, when only spaces and a comment are left on this one. */
export function lineAfter({ text, codes }: Cursor, start: number): number {
  const at = skipSpaces(codes, start);
  const code = codes[at] as number;
  if (code === NEWLINE) return at + 1;
  if (code !== HASH || codes[at - 1] !== SPACE) throw UNUSUAL;
  return text.indexOf("\n", at) + 1;
}

export function giveUp(): never {
  throw UNUSUAL;
}
