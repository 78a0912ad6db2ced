// Turns a document of common YAML into JSON. This folder is AssemblyScript, which the build compiles to Wasm, and
// ../fast.ts drives it. The memory holds the text, then the table of keys, the marks, and the JSON.
import { readNode } from "./block";
import {
  BRACKET,
  byteAt,
  COLON,
  COMMA,
  cursor,
  DASH,
  giveUp,
  isBlank,
  lineAfter,
  NEWLINE,
  nextLine,
  SPACE,
  TAB,
} from "./cursor";
import { below, equal, LANES } from "./lanes";
import { MARK_SIZE, members, SLOT_SIZE } from "./members";
import { output, putNull } from "./output";

const DELETE = 0x7f;
/** Words are read and written eight bytes at a time. */
const MARGIN = 16;
/** The escape `\0` grows the most, to `\u0000`. */
const MOST_GROWTH = 3;
/** A member may add quotes, a comma, brackets, and the digits of a number such as `1e20`. */
const MOST_ADDED = 32;
/** These bytes follow the text. They are underscores, which mean nothing to any scan. */
const FILLER: u64 = 0x5f5f5f5f5f5f5f5f;
const THREE_DASHES = 0x2d2d2d;

/** After `convert`, this holds the address and the length of the JSON, then the address and the count of the marks. */
export const result: usize = memory.data(16, 4);

/** Makes room for a text of this many bytes, and gives its address. */
export function roomFor(length: i32): i32 {
  cursor.start = i32(__heap_base) + MARGIN;
  reach(i64(cursor.start) + length + MARGIN);
  return cursor.start;
}

/** Converts the text that the host has written, and gives the offset at which its value begins. */
export function convert(length: i32, mostNesting: i32): i32 {
  cursor.end = cursor.start + length;
  cursor.padded = byteAt(cursor.end - 1) !== NEWLINE;
  if (cursor.padded) store<u8>(cursor.end++, NEWLINE);
  store<u64>(cursor.end, FILLER);
  layOut(mostMembers());
  members.levelsLeft = mostNesting;

  const isMarked = (load<i32>(cursor.start) & 0xffffff) === THREE_DASHES && isBlank(byteAt(cursor.start + 3));
  nextLine(isMarked ? lineAfter(cursor.start + 3) : cursor.start);
  const root = cursor.indent < 0 ? 0 : cursor.at - cursor.start;
  if (cursor.indent < 0) putNull();
  else readNode(cursor.indent, -1);
  if (cursor.indent >= 0) giveUp();
  store<i32>(result, output.start);
  store<i32>(result, output.at - output.start, 4);
  store<i32>(result, members.marks, 8);
  store<i32>(result, members.count, 12);
  return root;
}

/** Counts the characters that can introduce a member, and gives up on control characters. */
function mostMembers(): i32 {
  let count = 1;
  let controls: u64 = 0;
  for (let at = cursor.start, end = cursor.end; at < end; at += LANES) {
    const bytes = load<u64>(at);
    count += i32(popcnt(equal(bytes, COLON) | equal(bytes, COMMA) | equal(bytes, DASH) | equal(bytes, BRACKET)));
    controls |= below(bytes, TAB) | (below(bytes, SPACE) & ~below(bytes, NEWLINE + 1)) | equal(bytes, DELETE);
  }
  if (controls !== 0) giveUp();
  return count;
}

function layOut(count: i32): void {
  members.slots = (cursor.end + MARGIN) & -SLOT_SIZE;
  members.slotCount = 1 << (32 - clz(count + (count >> 1)));
  const marks = i64(members.slots) + i64(members.slotCount) * SLOT_SIZE;
  const json = marks + i64(count + 1) * MARK_SIZE;
  reach(json + i64(cursor.end - cursor.start) * MOST_GROWTH + i64(count) * MOST_ADDED + MARGIN);
  memory.fill(members.slots, 0, members.slotCount * SLOT_SIZE);
  members.marks = i32(marks);
  members.count = 0;
  output.start = i32(json);
  output.at = output.start;
}

/** Addresses are signed here, so the memory stays under 2 GB. */
function reach(end: i64): void {
  if (end > i32.MAX_VALUE) giveUp();
  const lacking = i32(end >> 16) + 1 - memory.size();
  if (lacking > 0 && memory.grow(lacking) < 0) giveUp();
}
