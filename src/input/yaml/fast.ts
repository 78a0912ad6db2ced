import type { Json, JsonObject } from "../../model/value.js";
import {
  type Cursor,
  DASH,
  giveUp,
  HASH,
  isBlank,
  lineAfter,
  NEWLINE,
  nextLine,
  skipSpaces,
  UNUSUAL,
} from "./cursor.js";
import { enter, readFlow } from "./fast-flow.js";
import { admitKey, type Key, readBlockKey } from "./fast-keys.js";
import { opensPlain, readBlockScalar, readPlain } from "./fast-scalars.js";
import type { Offsets } from "./offsets.js";

/** Control characters, and those that only YAML 1.1 takes as line breaks. */
const UNUSUAL_CHARACTER = /[^\t\n -~\xa0-\u2027\u202a-\ufefe\uff00-\ufffd]/;

let sharedCodes: Buffer | undefined;

/**
 * Reads one document in the YAML that manifests are written in: block and flow collections, all scalar styles and
 * comments. Gives undefined for everything else (anchors, tags, tabs, mistakes), which is the full reader's job.
 */
export function readCommonYaml(document: string, offsets?: Offsets): Json | undefined {
  if (UNUSUAL_CHARACTER.test(document)) return undefined;
  const padded = !document.endsWith("\n");
  const text = padded ? `${document}\n` : document;
  const codes = codesOf(text);
  const cursor: Cursor = { text, codes, padded, offsets, at: 0, indent: 0, depth: 0 };
  try {
    const marked = text.startsWith("---") && isBlank(codes[3]);
    nextLine(cursor, marked ? lineAfter(cursor, 3) : 0);
    if (cursor.indent < 0) return null;
    if (offsets) offsets.root = cursor.at;
    const value = readNode(cursor, cursor.indent, -1);
    return cursor.indent < 0 && typeof value === "object" ? value : undefined;
  } catch (thrown) {
    if (thrown === UNUSUAL) return undefined;
    throw thrown;
  }
}

/** Gives a byte for each character, since none beyond Latin-1 is syntax. The next call overwrites the buffer. */
function codesOf(text: string): Uint8Array {
  sharedCodes ??= Buffer.allocUnsafeSlow(64 * 1024);
  const codes = text.length <= sharedCodes.length ? sharedCodes : Buffer.allocUnsafeSlow(text.length);
  codes.write(text.replace(/[\u0100-\uffff]/g, "\xff"), "latin1");
  return codes;
}

/** Reads any value that may begin a line or follow a dash, and leaves the cursor at the next line's content. */
function readNode(cursor: Cursor, column: number, parentIndent: number): Json {
  if (atDash(cursor)) return readSequence(cursor, column);
  const start = cursor.at;
  const key = readBlockKey(cursor);
  if (key !== undefined) return readMapping(cursor, column, key, start);
  cursor.at = start;
  return readInline(cursor, parentIndent);
}

function atDash({ codes, at }: Cursor): boolean {
  return codes[at] === DASH && isBlank(codes[at + 1]);
}

function readSequence(cursor: Cursor, column: number): Json[] {
  enter(cursor);
  const items: Json[] = [];
  do {
    const dash = cursor.at;
    const inline = moveToValue(cursor, dash + 1);
    const present = inline || cursor.indent > column;
    cursor.offsets?.set(items, items.length, inline ? cursor.at : dash);
    items.push(present ? readNode(cursor, inline ? column + cursor.at - dash : cursor.indent, column) : null);
  } while (cursor.indent === column && atDash(cursor));
  if (cursor.indent > column) throw UNUSUAL;
  cursor.depth--;
  return items;
}

function readMapping(cursor: Cursor, column: number, firstKey: Key, firstStart: number): JsonObject {
  enter(cursor);
  const object: JsonObject = {};
  for (let key = firstKey, start = firstStart, seen = 0; ; key = readBlockKey(cursor) ?? giveUp()) {
    seen = admitKey(cursor, object, key, start, seen);
    object[key.name] = readMemberValue(cursor, column);
    if (cursor.indent !== column) break;
    start = cursor.at;
  }
  if (cursor.indent > column) throw UNUSUAL;
  cursor.depth--;
  return object;
}

function readMemberValue(cursor: Cursor, column: number): Json {
  if (moveToValue(cursor, cursor.at)) return readInline(cursor, column);
  if (cursor.indent > column) return readNode(cursor, cursor.indent, column);
  return cursor.indent === column && atDash(cursor) ? readSequence(cursor, column) : null;
}

/** Moves from a colon or dash to the next content, and tells whether that is on the same line. */
function moveToValue(cursor: Cursor, start: number): boolean {
  cursor.at = skipSpaces(cursor.codes, start);
  const code = cursor.codes[cursor.at];
  if (code !== NEWLINE && code !== HASH) return true;
  nextLine(cursor, lineAfter(cursor, cursor.at));
  return false;
}

function readInline(cursor: Cursor, parentIndent: number): Json {
  const { text, codes, at } = cursor;
  if (opensPlain(codes, at)) return readPlain(cursor, parentIndent);
  if (text[at] === "|" || text[at] === ">") return readBlockScalar(cursor, parentIndent);
  const value = readFlow(cursor);
  nextLine(cursor, lineAfter(cursor, cursor.at));
  return value;
}
