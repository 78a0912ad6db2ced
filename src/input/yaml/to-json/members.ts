// What the members of all collections share: a limit on nesting, a mark of where each lies, and keys that do not repeat.
import { breaksIn, byteAt, COLON, cursor, giveUp, QUOTE, skipSpaces, trimmed } from "./cursor";
import { output, put } from "./output";
import { putPlain } from "./plain";
import { opensQuoted, readQuoted } from "./quoted";

/** A mark holds a member's offset in the text, its offset in the JSON, and the number of the first mark after it. */
export const MARK_SIZE = 12;
export const SLOT_SIZE = 8;
/** YAML takes nothing longer as a key without a `?` before it. */
const MAX_KEY_LENGTH = 1000;
/** The key `<<` merges mappings. This is its JSON as a number. */
const MERGE_KEY = (QUOTE << 24) | 0x3c3c00 | QUOTE;

export namespace members {
  export let marks: i32 = 0;
  export let count: i32 = 0;
  /** A table of the hashes of all keys, each mixed with its mapping. Its size is a power of two. */
  export let slots: i32 = 0;
  export let slotCount: i32 = 0;
  export let levelsLeft: i32 = 0;
}

export function enter(bracket: i32): void {
  if (--members.levelsLeft < 0) giveUp();
  put(bracket);
}

export function leave(bracket: i32): void {
  members.levelsLeft++;
  put(bracket);
}

/** Marks a member whose text begins at `start`, and whose JSON begins at `written`. */
export function openMark(start: i32, written: i32): i32 {
  const mark = members.marks + members.count++ * MARK_SIZE;
  store<i32>(mark, start - cursor.start);
  store<i32>(mark, written - output.start, 4);
  return mark;
}

export function closeMark(mark: i32): void {
  store<i32>(mark, members.count, 8);
}

/** Writes the unquoted key that begins at the cursor, and moves past its colon. */
export function putPlainKey(colon: i32): void {
  if (colon - cursor.at > MAX_KEY_LENGTH) giveUp();
  const written = output.at;
  putPlain(cursor.at, trimmed(colon), true);
  if (load<i32>(written) === MERGE_KEY) giveUp();
  cursor.at = colon + 1;
}

/** Writes a quoted key and moves past its colon, which must be on the same line. False when there is no such key. */
export function readQuotedKey(): bool {
  const start = cursor.at;
  if (!opensQuoted(start)) return false;
  readQuoted();
  const colon = skipSpaces(cursor.at);
  if (byteAt(colon) !== COLON || breaksIn(start, colon) > 0) return false;
  if (colon - start > MAX_KEY_LENGTH) giveUp();
  cursor.at = colon + 1;
  return true;
}

/** Ends the key whose JSON begins at `written`. A key that may repeat in its mapping is left to the full reader. */
export function admitKey(mapping: i32, written: i32): void {
  let hash = u64(mapping) * 0x9e3779b97f4a7c15;
  store<u64>(output.at, 0);
  for (let at = written; at < output.at; at += 8) hash = rotl((hash ^ load<u64>(at)) * 0x9e3779b97f4a7c15, 29);
  hash = (hash * 0xff51afd7ed558ccd) | 1;
  let slot = i32(hash >> 32);
  while (load<u64>(slotAddress(slot)) !== 0) {
    if (load<u64>(slotAddress(slot++)) === hash) giveUp();
  }
  store<u64>(slotAddress(slot), hash);
  put(COLON);
}

function slotAddress(slot: i32): i32 {
  return members.slots + (slot & (members.slotCount - 1)) * SLOT_SIZE;
}
