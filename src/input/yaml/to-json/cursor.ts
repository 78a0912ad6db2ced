import { bytesBefore, differences, equal, LANES } from "./lanes";

export const TAB = 0x09;
export const NEWLINE = 0x0a;
export const SPACE = 0x20;
export const QUOTE = 0x22;
export const HASH = 0x23;
export const APOSTROPHE = 0x27;
export const PLUS = 0x2b;
export const COMMA = 0x2c;
export const DASH = 0x2d;
export const DOT = 0x2e;
export const COLON = 0x3a;
export const BRACKET = 0x5b;
export const BACKSLASH = 0x5c;
export const CLOSING_BRACKET = 0x5d;
export const BRACE = 0x7b;
export const CLOSING_BRACE = 0x7d;

/** The reader's place in one document. Places are addresses in the module's memory. */
export namespace cursor {
  export let start: i32 = 0;
  /** The text ends with a newline, so that no scan of a line needs a bounds check. */
  export let end: i32 = 0;
  /** The text's last newline was added, and is not in the file. */
  export let padded: bool = false;
  export let at: i32 = 0;
  /** This is the indentation of the line that `nextLine` found, or -1 at the end of the text. */
  export let indent: i32 = 0;
}

/** Ends the reading with a trap. This happens on anything that the reader does not know, valid or not. */
export function giveUp(): void {
  unreachable();
}

export function byteAt(address: i32): i32 {
  return load<u8>(address);
}

export function isBlank(byte: i32): bool {
  return byte === SPACE || byte === NEWLINE;
}

export function isDigit(byte: i32): bool {
  return u32(byte - 0x30) < 10;
}

/** The byte's value as a hexadecimal digit, or -1. */
export function hexValue(byte: i32): i32 {
  if (isDigit(byte)) return byte - 0x30;
  return u32((byte | 0x20) - 0x61) < 6 ? (byte | 0x20) - 0x57 : -1;
}

export function skipSpaces(start: i32): i32 {
  let at = start;
  while (differences(load<u64>(at), SPACE) === 0) at += LANES;
  return at + bytesBefore(differences(load<u64>(at), SPACE));
}

/** The end of the text before `end`, without the spaces there. */
export function trimmed(end: i32): i32 {
  let at = end;
  while (byteAt(at - 1) === SPACE) at--;
  return at;
}

export function endOfLine(start: i32): i32 {
  let at = start;
  while (equal(load<u64>(at), NEWLINE) === 0) at += LANES;
  return at + bytesBefore(equal(load<u64>(at), NEWLINE));
}

export function breaksIn(start: i32, end: i32): i32 {
  let breaks = 0;
  for (let at = start; at < end; at++) if (byteAt(at) === NEWLINE) breaks++;
  return breaks;
}

/** Moves from the start of a line to the first character of content, past blank lines and comments. */
export function nextLine(start: i32): void {
  for (let line = start; line < cursor.end; ) {
    const at = skipSpaces(line);
    const byte = byteAt(at);
    if (byte !== NEWLINE && byte !== HASH) {
      cursor.at = at;
      cursor.indent = at - line;
      return;
    }
    line = endOfLine(at) + 1;
  }
  cursor.at = cursor.end;
  cursor.indent = -1;
}

/** The start of the next line, when only spaces and a comment are left on this one. */
export function lineAfter(start: i32): i32 {
  const at = skipSpaces(start);
  if (byteAt(at) === NEWLINE) return at + 1;
  if (byteAt(at) !== HASH || byteAt(at - 1) !== SPACE) giveUp();
  return endOfLine(at) + 1;
}
