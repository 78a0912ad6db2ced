import type { Json, JsonObject } from "../../engine/value.js";
import { MAX_NESTING } from "../limits.js";
import { COLON, type Cursor, HASH, isBlank, NEWLINE, SPACE, skipSpaces, UNUSUAL } from "./cursor.js";
import { opensPlain, plainValue, readQuoted, trimmedSlice } from "./fast-scalars.js";
import { keyText } from "./scalar.js";

/** YAML takes nothing longer as a key without a `?` before it. */
const MAX_KEY_LENGTH = 1000;
const FLOW_MARK = /[\t\n,?[\]{}]|:[ \t\n,[\]{}]| #/g;

export function enter(cursor: Cursor): void {
  if (++cursor.depth > MAX_NESTING) throw UNUSUAL;
}

export function plainKey(written: string): string {
  const key = plainValue(written);
  if (key === null || key === "<<") throw UNUSUAL;
  return typeof key === "string" ? key : keyText(key, written);
}

/** Leaves repeated keys, and those that every object inherits, to the full reader. */
export function checkKey(cursor: Cursor, object: JsonObject, key: string, start: number): void {
  if (object[key] !== undefined || cursor.at - start > MAX_KEY_LENGTH) throw UNUSUAL;
  cursor.offsets?.set(object, key, start);
}

/** A quoted key and its colon must share a line. */
export function isOneLine(text: string, start: number, end: number): boolean {
  return !text.slice(start, end).includes("\n");
}

/** A value inside brackets or braces, or such a collection itself. */
export function readFlow(cursor: Cursor): Json {
  const first = cursor.text[cursor.at];
  if (first === '"' || first === "'") return readQuoted(cursor);
  if (first !== "[" && first !== "{") return plainValue(readFlowText(cursor));
  enter(cursor);
  const close = first === "[" ? "]" : "}";
  const collection: Json[] | JsonObject = first === "[" ? [] : {};
  skipGap(cursor, cursor.at + 1);
  while (cursor.text[cursor.at] !== close) {
    if (Array.isArray(collection)) {
      cursor.offsets?.set(collection, collection.length, cursor.at);
      collection.push(readFlow(cursor));
    } else {
      readMember(cursor, collection);
    }
    skipGap(cursor, cursor.at);
    if (cursor.text[cursor.at] === ",") skipGap(cursor, cursor.at + 1);
    else if (cursor.text[cursor.at] !== close) throw UNUSUAL;
  }
  cursor.at++;
  cursor.depth--;
  return collection;
}

function readMember(cursor: Cursor, object: JsonObject): void {
  const { text, at: start } = cursor;
  const quoted = text[start] === '"' || text[start] === "'";
  const key = quoted ? readQuoted(cursor) : plainKey(readFlowText(cursor));
  cursor.at = skipSpaces(text, cursor.at);
  if (text.charCodeAt(cursor.at) !== COLON) throw UNUSUAL;
  if (quoted ? !isOneLine(text, start, cursor.at) : !isBlank(text.charCodeAt(cursor.at + 1))) throw UNUSUAL;
  checkKey(cursor, object, key, start);
  skipGap(cursor, cursor.at + 1);
  object[key] = readFlow(cursor);
}

function readFlowText(cursor: Cursor): string {
  const { text, at: start } = cursor;
  if (!opensPlain(text, start)) throw UNUSUAL;
  FLOW_MARK.lastIndex = start;
  cursor.at = (FLOW_MARK.exec(text) as RegExpExecArray).index;
  return trimmedSlice(text, start, cursor.at);
}

function skipGap(cursor: Cursor, start: number): void {
  const { text } = cursor;
  for (let at = start; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === HASH && isBlank(text.charCodeAt(at - 1))) at = text.indexOf("\n", at);
    else if (code !== SPACE && code !== NEWLINE) {
      cursor.at = at;
      return;
    }
  }
  throw UNUSUAL;
}
