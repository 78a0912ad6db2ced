// Unquoted scalars. Strings, words and small integers are settled here, and the host reads every other number.
import {
  breaksIn,
  byteAt,
  COLON,
  cursor,
  DASH,
  DOT,
  giveUp,
  HASH,
  hexValue,
  isBlank,
  isDigit,
  lineAfter,
  NEWLINE,
  nextLine,
  PLUS,
  QUOTE,
  SPACE,
  trimmed,
} from "./cursor";
import { below, bytesBefore, equal } from "./lanes";
import { output, put, putFolded, putString, putText, putWord } from "./output";

/** The host writes the scalar's JSON at `to`, and gives the address after it. */
declare function resolve(start: i32, end: i32, to: i32, isKey: bool): i32;

/** These hold a bit for each ASCII character that cannot open unquoted text: tab, newline and ?:,[]{}#&*!|>'"%@` */
const LOW_INDICATORS: u64 = 0xc40014ee00000600;
const HIGH_INDICATORS: u64 = 0x3800000128000001;
const MOST_EXACT_DIGITS = 15;
const LONGEST_WORD = 5;
/** Words are compared as numbers, whose lowest byte is the first letter. */
const TRUE: u64 = 0x65757274;
const FALSE: u64 = 0x65736c6166;
const NULL: u64 = 0x6c6c756e;
const YES: u64 = 0x736579;
const NO: u64 = 0x6f6e;
const Y: u64 = 0x79;
const N: u64 = 0x6e;
const ON: u64 = 0x6e6f;
const OFF: u64 = 0x66666f;
const TILDE: u64 = 0x7e;
const LOWER_CASE: u64 = 0x2020202020202020;

export function opensPlain(at: i32): bool {
  const byte = byteAt(at);
  if (byte === DASH) return !isBlank(byteAt(at + 1));
  return byte > 127 || (((byte < 64 ? LOW_INDICATORS : HIGH_INDICATORS) >> u64(byte)) & 1) === 0;
}

/** The address of the newline, tab, comment or key's colon that ends unquoted text. */
export function plainEnd(start: i32): i32 {
  let at = start;
  while (true) {
    const bytes = load<u64>(at);
    const marks = below(bytes, NEWLINE + 1) | equal(bytes, COLON) | equal(bytes, HASH);
    at += bytesBefore(marks);
    if (marks !== 0 && endsPlain(at)) return at;
    if (marks !== 0) at++;
  }
}

function endsPlain(at: i32): bool {
  const byte = byteAt(at);
  return byte <= NEWLINE || (byte === COLON ? isBlank(byteAt(at + 1)) : byte === HASH && byteAt(at - 1) === SPACE);
}

/** An unquoted value, which goes on over the lines that are indented more than its parent. */
export function readPlain(parentIndent: i32): void {
  let start = cursor.at;
  let end = passPlainLine();
  if (cursor.indent <= parentIndent) {
    putPlain(start, end, false);
    return;
  }
  put(QUOTE);
  putText(start, end);
  while (cursor.indent > parentIndent) {
    for (let at = end; at < cursor.at; at++) if (byteAt(at) === HASH) giveUp();
    putFolded(breaksIn(end, cursor.at));
    start = cursor.at;
    end = passPlainLine();
    putText(start, end);
  }
  put(QUOTE);
}

/** Moves to the next line's content, and gives the end of the text on this one. */
function passPlainLine(): i32 {
  const end = plainEnd(cursor.at);
  nextLine(lineAfter(end));
  return trimmed(end);
}

/** Writes one line's unquoted text as what it means. A key is always a string. */
export function putPlain(start: i32, end: i32, isKey: bool): void {
  const first = byteAt(start);
  const word: u64 = end - start <= LONGEST_WORD && first > COLON ? meaningOfWord(start, end) : 0;
  if (word !== 0) {
    if (isKey && word === NULL) giveUp();
    if (isKey) put(QUOTE);
    putWord(word);
    if (isKey) put(QUOTE);
  } else if (first < PLUS || first >= COLON) putString(start, end);
  else if (isSmallInteger(start, end)) {
    if (isKey) putString(start, end);
    else putText(start, end);
  } else if (mayBeNumber(start, end)) output.at = resolve(start, end, output.at, isKey);
  else putString(start, end);
}

/** YAML 1.1's words for true, false and null, in lower case, upper case or with a capital. Gives 0 for any other. */
function meaningOfWord(start: i32, end: i32): u64 {
  const mask = (u64(1) << u64(8 * (end - start))) - 1;
  const written = load<u64>(start) & mask;
  if (written === TILDE) return NULL;
  const lower = written | (LOWER_CASE & mask);
  const capitals = lower ^ written;
  if (capitals !== 0 && capitals !== 0x20 && capitals !== (LOWER_CASE & mask)) return 0;
  if (lower === TRUE || lower === YES || lower === Y || lower === ON) return TRUE;
  if (lower === FALSE || lower === NO || lower === N || lower === OFF) return FALSE;
  return lower === NULL ? NULL : 0;
}

function isSmallInteger(start: i32, end: i32): bool {
  if (end - start > MOST_EXACT_DIGITS || (byteAt(start) === 0x30 && end - start > 1)) return false;
  for (let at = start; at < end; at++) if (!isDigit(byteAt(at))) return false;
  return true;
}

/** False for what is plainly a string, such as `128Mi`, `1.2.0` or `--listen`. */
function mayBeNumber(start: i32, end: i32): bool {
  let dots = 0;
  let hasOtherLetter = false;
  for (let at = start; at < end; at++) {
    const byte = byteAt(at);
    if (byte === DOT) dots++;
    else if (hexValue(byte) < 0 && !isNumberMark(byte)) hasOtherLetter = true;
  }
  // The short ones with a dot include `.nan` and `-.inf`.
  return dots <= 1 && (!hasOtherLetter || (dots === 1 && end - start <= LONGEST_WORD));
}

/** A sign, an underscore, or the x or o of a base. */
function isNumberMark(byte: i32): bool {
  return byte === PLUS || byte === DASH || byte === 0x5f || (byte | 0x20) === 0x78 || (byte | 0x20) === 0x6f;
}
