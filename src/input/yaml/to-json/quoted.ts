import {
  APOSTROPHE,
  BACKSLASH,
  breaksIn,
  byteAt,
  cursor,
  giveUp,
  hexValue,
  isBlank,
  NEWLINE,
  QUOTE,
  SPACE,
  TAB,
} from "./cursor";
import { put, putCodePoint, putFolded, putInString, putNewlines, putText } from "./output";

/** Pairs of an escape's letter and its character, for 0, a, b, t, n, v, f, r and e. */
const ESCAPES = memory.data<u8>([0x30, 0, 0x61, 7, 0x62, 8, 0x74, 9, 0x6e, 10, 0x76, 11, 0x66, 12, 0x72, 13, 0x65, 27]);
const ESCAPES_SIZE = 18;
const SLASH = 0x2f;

export function opensQuoted(at: i32): bool {
  return byteAt(at) === QUOTE || byteAt(at) === APOSTROPHE;
}

/** Like Kubernetes, and unlike the YAML specification, this lets later lines have any indentation. */
export function readQuoted(): void {
  const quote = byteAt(cursor.at);
  let at = cursor.at + 1;
  put(QUOTE);
  while (true) {
    if (at >= cursor.end) giveUp();
    const byte = byteAt(at);
    if (byte === quote) {
      if (quote === QUOTE || byteAt(at + 1) !== APOSTROPHE) break;
      put(APOSTROPHE);
      at += 2;
    } else if (byte === BACKSLASH && quote === QUOTE) at = readEscape(at + 1);
    else if (byte <= SPACE) {
      const end = skipWhite(at);
      const breaks = breaksIn(at, end);
      if (breaks === 0) putText(at, end);
      else putFolded(breaks);
      at = end;
    } else {
      putInString(byte);
      at++;
    }
  }
  put(QUOTE);
  cursor.at = at + 1;
}

function skipWhite(start: i32): i32 {
  let at = start;
  while (isBlank(byteAt(at)) || byteAt(at) === TAB) at++;
  return at;
}

/** Takes the address after a backslash, and gives the one after the escape. */
function readEscape(at: i32): i32 {
  const letter = byteAt(at);
  if (letter === NEWLINE) {
    const end = skipWhite(at);
    putNewlines(breaksIn(at + 1, end));
    return end;
  }
  // These letters are x, u and U.
  const digits = letter === 0x78 ? 2 : letter === 0x75 ? 4 : letter === 0x55 ? 8 : 0;
  putCodePoint(digits > 0 ? codePointAt(at + 1, digits) : escapedCharacter(letter));
  return at + 1 + digits;
}

function codePointAt(start: i32, digits: i32): i32 {
  let point: u32 = 0;
  for (let at = start; at < start + digits; at++) {
    if (hexValue(byteAt(at)) < 0) giveUp();
    point = point * 16 + hexValue(byteAt(at));
  }
  if (point > 0x10ffff || (point >= 0xd800 && point <= 0xdfff)) giveUp();
  return point;
}

function escapedCharacter(letter: i32): i32 {
  if (letter === SPACE || letter === QUOTE || letter === BACKSLASH || letter === SLASH) return letter;
  for (let pair = i32(ESCAPES); pair < i32(ESCAPES) + ESCAPES_SIZE; pair += 2)
    if (byteAt(pair) === letter) return byteAt(pair + 1);
  giveUp();
  return 0;
}
