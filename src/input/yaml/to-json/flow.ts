import {
  BRACE,
  BRACKET,
  byteAt,
  CLOSING_BRACE,
  CLOSING_BRACKET,
  COLON,
  COMMA,
  cursor,
  endOfLine,
  giveUp,
  HASH,
  isBlank,
  NEWLINE,
  SPACE,
  trimmed,
} from "./cursor";
import { admitKey, closeMark, enter, leave, openMark, putPlainKey, readQuotedKey } from "./members";
import { output, put } from "./output";
import { opensPlain, putPlain } from "./plain";
import { opensQuoted, readQuoted } from "./quoted";

const QUESTION_MARK = 0x3f;

/** A value inside brackets or braces, or such a collection itself. */
export function readFlow(): void {
  const start = cursor.at;
  if (opensQuoted(start)) readQuoted();
  else if (byteAt(start) === BRACKET) readCollection(BRACKET, CLOSING_BRACKET);
  else if (byteAt(start) === BRACE) readCollection(BRACE, CLOSING_BRACE);
  else {
    if (!opensPlain(start)) giveUp();
    cursor.at = flowTextEnd(start);
    putPlain(start, trimmed(cursor.at), false);
  }
}

function readCollection(opening: i32, closing: i32): void {
  enter(opening);
  const first = output.at;
  skipGap(cursor.at + 1);
  while (byteAt(cursor.at) !== closing) {
    if (output.at !== first) put(COMMA);
    const mark = openMark(cursor.at, output.at);
    if (opening === BRACE) readFlowKey(first);
    readFlow();
    closeMark(mark);
    skipGap(cursor.at);
    if (byteAt(cursor.at) === COMMA) skipGap(cursor.at + 1);
    else if (byteAt(cursor.at) !== closing) giveUp();
  }
  cursor.at++;
  leave(closing);
}

function readFlowKey(mapping: i32): void {
  const written = output.at;
  if (opensPlain(cursor.at)) {
    const colon = flowTextEnd(cursor.at);
    if (byteAt(colon) !== COLON || !isBlank(byteAt(colon + 1))) giveUp();
    putPlainKey(colon);
  } else if (!readQuotedKey()) giveUp();
  admitKey(mapping, written);
  skipGap(cursor.at);
}

function flowTextEnd(start: i32): i32 {
  let at = start;
  for (; ; at++) {
    const byte = byteAt(at);
    const next = byteAt(at + 1);
    if (endsFlowText(byte) || byte === QUESTION_MARK) break;
    if (byte === COLON ? next === SPACE || endsFlowText(next) : byte === SPACE && next === HASH) break;
  }
  return at;
}

/** A tab, a newline, a comma, a bracket or a brace. */
function endsFlowText(byte: i32): bool {
  return byte <= NEWLINE || byte === COMMA || (byte | 0x20) === BRACE || (byte | 0x20) === CLOSING_BRACE;
}

function skipGap(start: i32): void {
  for (let at = start; at < cursor.end; at++) {
    if (byteAt(at) === HASH && isBlank(byteAt(at - 1))) at = endOfLine(at);
    else if (!isBlank(byteAt(at))) {
      cursor.at = at;
      return;
    }
  }
  giveUp();
}
