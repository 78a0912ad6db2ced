import { BACKSLASH, byteAt, NEWLINE, QUOTE, SPACE } from "./cursor";
import { below, bytesBefore, equal } from "./lanes";

/** The JSON that is being written. */
export namespace output {
  export let start: i32 = 0;
  export let at: i32 = 0;
}

/** The letters of JSON's escapes for the characters from 8 to 13. The vertical tab has none. */
const ESCAPE_LETTERS = memory.data<u8>([0x62, 0x74, 0x6e, 0, 0x66, 0x72]);

export function put(byte: i32): void {
  store<u8>(output.at++, byte);
}

/** Writes a byte of a string. The escapes are those of `JSON.stringify`, so equal strings are written alike. */
export function putInString(byte: i32): void {
  if (byte >= SPACE && byte !== QUOTE && byte !== BACKSLASH) put(byte);
  else putEscape(byte);
}

function putEscape(byte: i32): void {
  put(BACKSLASH);
  const letter = byte >= SPACE ? byte : byte >= 8 && byte <= 13 ? byteAt(i32(ESCAPE_LETTERS) + byte - 8) : 0;
  if (letter !== 0) {
    put(letter);
    return;
  }
  put(0x75);
  for (let shift = 12; shift >= 0; shift -= 4) {
    const digit = (byte >> shift) & 15;
    put(digit + (digit < 10 ? 0x30 : 0x57));
  }
}

export function putText(start: i32, end: i32): void {
  let at = start;
  while (at < end) {
    const bytes = load<u64>(at);
    const marks = below(bytes, SPACE) | equal(bytes, QUOTE) | equal(bytes, BACKSLASH);
    const count = min(bytesBefore(marks), end - at);
    store<u64>(output.at, bytes);
    output.at += count;
    at += count;
    if (marks !== 0 && at < end) putEscape(byteAt(at++));
  }
}

export function putString(start: i32, end: i32): void {
  put(QUOTE);
  putText(start, end);
  put(QUOTE);
}

export function putCodePoint(point: i32): void {
  if (point < 0x80) {
    putInString(point);
    return;
  }
  const following = point < 0x800 ? 1 : point < 0x10000 ? 2 : 3;
  put((0xff80 >> following) | (point >> (6 * following)));
  for (let i = following - 1; i >= 0; i--) put(0x80 | ((point >> (6 * i)) & 0x3f));
}

export function putNewlines(count: i32): void {
  for (let i = 0; i < count; i++) putInString(NEWLINE);
}

/** One line break reads as a space; of several, the first is dropped. */
export function putFolded(breaks: i32): void {
  if (breaks === 1) put(SPACE);
  else putNewlines(breaks - 1);
}

/** Writes up to eight letters, the first of which is the number's lowest byte. */
export function putWord(letters: u64): void {
  store<u64>(output.at, letters);
  output.at += 8 - (i32(clz(letters)) >> 3);
}

export function putNull(): void {
  putWord(0x6c6c756e);
}
