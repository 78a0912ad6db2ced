import { opensBlockScalar, readBlockScalar } from "./block-scalar";
import {
  BRACE,
  BRACKET,
  byteAt,
  CLOSING_BRACE,
  CLOSING_BRACKET,
  COLON,
  COMMA,
  cursor,
  DASH,
  giveUp,
  HASH,
  isBlank,
  lineAfter,
  NEWLINE,
  nextLine,
  skipSpaces,
} from "./cursor";
import { readFlow } from "./flow";
import { admitKey, closeMark, enter, leave, openMark, putPlainKey, readQuotedKey } from "./members";
import { output, put, putNull } from "./output";
import { opensPlain, plainEnd, readPlain } from "./plain";

/** Reads any value that may begin a line or follow a dash, and leaves the cursor at the next line's content. */
export function readNode(column: i32, parentIndent: i32): void {
  if (atDash()) {
    readSequence(column);
    return;
  }
  const start = cursor.at;
  const brace = output.at++;
  if (readBlockKey()) readMapping(column, start, brace);
  else {
    cursor.at = start;
    output.at = brace;
    readInline(parentIndent);
  }
}

function atDash(): bool {
  return byteAt(cursor.at) === DASH && isBlank(byteAt(cursor.at + 1));
}

/** Writes the key and moves past its colon. False when the line holds no key. */
function readBlockKey(): bool {
  if (!opensPlain(cursor.at)) return readQuotedKey() && isBlank(byteAt(cursor.at));
  const colon = plainEnd(cursor.at);
  if (byteAt(colon) !== COLON) return false;
  putPlainKey(colon);
  return true;
}

function readSequence(column: i32): void {
  enter(BRACKET);
  while (true) {
    const dash = cursor.at;
    const isInline = moveToValue(dash + 1);
    const mark = openMark(isInline ? cursor.at : dash, output.at);
    if (isInline) readNode(column + cursor.at - dash, column);
    else if (cursor.indent > column) readNode(cursor.indent, column);
    else putNull();
    closeMark(mark);
    if (cursor.indent !== column || !atDash()) break;
    put(COMMA);
  }
  if (cursor.indent > column) giveUp();
  leave(CLOSING_BRACKET);
}

/** The first key has been written, after the room for the brace. */
function readMapping(column: i32, firstKey: i32, brace: i32): void {
  const keyEnd = output.at;
  output.at = brace;
  enter(BRACE);
  let start = firstKey;
  let written = output.at;
  output.at = keyEnd;
  while (true) {
    const mark = openMark(start, written);
    admitKey(brace + 1, written);
    readMemberValue(column);
    closeMark(mark);
    if (cursor.indent !== column) break;
    put(COMMA);
    start = cursor.at;
    written = output.at;
    if (!readBlockKey()) giveUp();
  }
  if (cursor.indent > column) giveUp();
  leave(CLOSING_BRACE);
}

function readMemberValue(column: i32): void {
  if (moveToValue(cursor.at)) readInline(column);
  else if (cursor.indent > column) readNode(cursor.indent, column);
  else if (cursor.indent === column && atDash()) readSequence(column);
  else putNull();
}

/** Moves from a colon or dash to the next content, and tells whether that is on the same line. */
function moveToValue(start: i32): bool {
  cursor.at = skipSpaces(start);
  if (byteAt(cursor.at) !== NEWLINE && byteAt(cursor.at) !== HASH) return true;
  nextLine(lineAfter(cursor.at));
  return false;
}

function readInline(parentIndent: i32): void {
  if (opensPlain(cursor.at)) readPlain(parentIndent);
  else if (opensBlockScalar(cursor.at)) readBlockScalar(parentIndent);
  else {
    readFlow();
    nextLine(lineAfter(cursor.at));
  }
}
