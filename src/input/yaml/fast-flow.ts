import type { Json, JsonObject } from "../../model/value.js";
import { MAX_NESTING } from "../limits.js";
import { COLON, type Cursor, giveUp, HASH, isBlank, NEWLINE, SPACE, UNUSUAL } from "./cursor.js";
import { admitKey, type Key, plainKey, readQuotedKey } from "./fast-keys.js";
import { opensPlain, plainValue, readQuoted, trimmedSlice } from "./fast-scalars.js";

const FLOW_MARK = /[\t\n,?[\]{}]|:[ \t\n,[\]{}]| #/g;

export function enter(cursor: Cursor): void {
  if (++cursor.depth > MAX_NESTING) throw UNUSUAL;
}

/** A value inside brackets or braces, or such a collection itself. */
export function readFlow(cursor: Cursor): Json {
  const first = cursor.text[cursor.at];
  if (first === '"' || first === "'") return readQuoted(cursor);
  if (first !== "[" && first !== "{") return plainValue(readFlowText(cursor));
  enter(cursor);
  const close = first === "[" ? "]" : "}";
  const collection: Json[] | JsonObject = first === "[" ? [] : {};
  let seen = 0;
  skipGap(cursor, cursor.at + 1);
  while (cursor.text[cursor.at] !== close) {
    if (Array.isArray(collection)) {
      cursor.offsets?.set(collection, collection.length, cursor.at);
      collection.push(readFlow(cursor));
    } else {
      const start = cursor.at;
      const key = readFlowKey(cursor);
      seen = admitKey(cursor, collection, key, start, seen);
      skipGap(cursor, cursor.at);
      collection[key.name] = readFlow(cursor);
    }
    skipGap(cursor, cursor.at);
    if (cursor.text[cursor.at] === ",") skipGap(cursor, cursor.at + 1);
    else if (cursor.text[cursor.at] !== close) throw UNUSUAL;
  }
  cursor.at++;
  cursor.depth--;
  return collection;
}

function readFlowKey(cursor: Cursor): Key {
  const key = opensPlain(cursor.codes, cursor.at) ? plainKey(readFlowText(cursor)) : undefined;
  if (key === undefined) return readQuotedKey(cursor) ?? giveUp();
  if (cursor.codes[cursor.at++] !== COLON || !isBlank(cursor.codes[cursor.at])) throw UNUSUAL;
  return key;
}

function readFlowText(cursor: Cursor): string {
  const { text, codes, at: start } = cursor;
  if (!opensPlain(codes, start)) throw UNUSUAL;
  FLOW_MARK.lastIndex = start;
  cursor.at = (FLOW_MARK.exec(text) as RegExpExecArray).index;
  return trimmedSlice(text, start, cursor.at);
}

function skipGap(cursor: Cursor, start: number): void {
  const { text, codes } = cursor;
  for (let at = start; at < text.length; at++) {
    const code = codes[at] as number;
    if (code === HASH && isBlank(codes[at - 1])) at = text.indexOf("\n", at);
    else if (code !== SPACE && code !== NEWLINE) {
      cursor.at = at;
      return;
    }
  }
  throw UNUSUAL;
}
