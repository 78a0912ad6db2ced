import type { JsonObject } from "../../model/value.js";
import { COLON, type Cursor, HASH, isBlank, NEWLINE, SPACE, skipSpaces, TAB, UNUSUAL } from "./cursor.js";
import { opensPlain, plainValue, readQuoted, trimmedSlice } from "./fast-scalars.js";
import { keyText } from "./scalar.js";

export interface Key {
  readonly name: string;
  /** Each name hashes to one of 30 bits, so a mapping whose keys lack that bit needs no search for a repeated key. */
  readonly bit: number;
  readonly written: string;
}

/** YAML takes nothing longer as a key without a `?` before it. */
const MAX_KEY_LENGTH = 1000;

/** Keys are cached because manifests repeat a few of them, and a cached key needs no new string. */
const recentKeys = new Array<Key | undefined>(4096).fill(undefined);

function keyNamed(name: string, written: string): Key {
  if (name === "__proto__" || written.length > MAX_KEY_LENGTH) throw UNUSUAL;
  const mixed = name === "" ? 0 : name.length + name.charCodeAt(0) * 7 + name.charCodeAt(name.length - 1) * 11;
  return { name, bit: 1 << (mixed % 30), written };
}

export function plainKey(written: string): Key {
  const value = plainValue(trimmedSlice(written, 0, written.length));
  if (value === null || value === "<<") throw UNUSUAL;
  return keyNamed(typeof value === "string" ? value : keyText(value, written.trimEnd()), written);
}

/** Moves past the key's colon. Undefined when the line holds no key. */
export function readBlockKey(cursor: Cursor): Key | undefined {
  const { text, codes, at: start } = cursor;
  if (!opensPlain(codes, start)) {
    const key = readQuotedKey(cursor);
    return key && isBlank(codes[cursor.at]) ? key : undefined;
  }
  let hash = 0;
  let end = start;
  for (; ; end++) {
    const code = codes[end] as number;
    if (code <= COLON) {
      if (code === COLON && isBlank(codes[end + 1])) break;
      if (code === NEWLINE || code === TAB || (code === HASH && codes[end - 1] === SPACE)) return undefined;
    }
    hash = (hash * 33 + code) & 0xfffff;
  }
  cursor.at = end + 1;
  const slot = (hash ^ (hash >> 12)) & 4095;
  const recent = recentKeys[slot];
  if (recent !== undefined && isAt(text, start, end, recent.written)) return recent;
  // Two keys that share a slot would otherwise push each other out at every document.
  const earlier = recentKeys[slot ^ 1];
  if (earlier !== undefined && isAt(text, start, end, earlier.written)) return earlier;
  const key = plainKey(detached(text.slice(start, end)));
  recentKeys[slot ^ 1] = recent ?? earlier;
  recentKeys[slot] = key;
  return key;
}

/** Moves past the key's colon, which must be on the same line. */
export function readQuotedKey(cursor: Cursor): Key | undefined {
  const { text, codes, at: start } = cursor;
  if (text[start] !== '"' && text[start] !== "'") return undefined;
  const name = readQuoted(cursor);
  const colon = skipSpaces(codes, cursor.at);
  if (codes[colon] !== COLON) return undefined;
  cursor.at = colon + 1;
  const written = text.slice(start, colon);
  return written.includes("\n") ? undefined : keyNamed(name, written);
}

/** Returns `seen`, the bits of the object's keys, with this key's bit added. A repeated key is left to the full reader. */
export function admitKey(cursor: Cursor, object: JsonObject, key: Key, start: number, seen: number): number {
  if ((seen & key.bit) !== 0 && Object.hasOwn(object, key.name)) throw UNUSUAL;
  cursor.offsets?.set(object, key.name, start);
  return seen | key.bit;
}

function isAt(text: string, start: number, end: number, written: string): boolean {
  if (written.length !== end - start) return false;
  for (let at = start; at < end; at++) if (text.charCodeAt(at) !== written.charCodeAt(at - start)) return false;
  return true;
}

/** A slice of a string keeps the whole file in memory, so the name is copied by using it as a property name. */
function detached(slice: string): string {
  return Object.keys({ [slice]: true })[0] as string;
}
