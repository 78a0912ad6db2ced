import {
  byteAt,
  cursor,
  DASH,
  endOfLine,
  giveUp,
  isDigit,
  lineAfter,
  nextLine,
  PLUS,
  QUOTE,
  skipSpaces,
  TAB,
} from "./cursor";
import { put, putFolded, putNewlines, putText } from "./output";

const KEEPS_LINES = 0x7c;
const FOLDS_LINES = 0x3e;

export function opensBlockScalar(at: i32): bool {
  return byteAt(at) === KEEPS_LINES || byteAt(at) === FOLDS_LINES;
}

/** A `|` or `>` scalar. */
export function readBlockScalar(parentIndent: i32): void {
  let header = cursor.at;
  const folds = byteAt(header++) === FOLDS_LINES;
  const statesIndent = isDigit(byteAt(header)) && byteAt(header) !== 0x30;
  let indent = statesIndent ? parentIndent + byteAt(header++) - 0x30 : -1;
  const chomping = byteAt(header) === PLUS || byteAt(header) === DASH ? byteAt(header++) : 0;
  let line = lineAfter(header);
  let hasText = false;
  let breaks = 0;
  let widestBlank = 0;
  let previousFolds = false;
  put(QUOTE);
  while (line < cursor.end) {
    const first = skipSpaces(line);
    const end = endOfLine(first);
    const width = first - line;
    if (first === end && (indent < 0 || width <= indent)) widestBlank = max(widestBlank, width);
    else {
      if (indent < 0) {
        if (width <= parentIndent || width < widestBlank || byteAt(first) === TAB) giveUp();
        indent = width;
      }
      if (width < indent) break;
      const lineFolds = folds && width === indent && byteAt(first) !== TAB;
      if (previousFolds && lineFolds) putFolded(breaks);
      else putNewlines(breaks);
      putText(line + indent, end);
      hasText = true;
      previousFolds = lineFolds;
      breaks = 0;
    }
    line = end + 1;
    if (line < cursor.end || !cursor.padded) breaks++;
  }
  nextLine(line);
  if (chomping === PLUS) putNewlines(breaks);
  else if (chomping !== DASH && hasText && breaks > 0) putNewlines(1);
  put(QUOTE);
}
