import { MAX_DOCUMENTS } from "../limits.js";

/** One document's part of a stream, with its directives and its `---` line. */
export interface Span {
  start: number;
  end: number;
  /** Holds only comments, blank lines and markers. */
  blank: boolean;
}

/** At the start of a line these always end a document, even inside a scalar. */
const MARKER = /(?:^|\n)\ufeff?(?:---|\.\.\.)(?=[ \t\n]|$)/g;
const BLANK_LINE = /\ufeff?(?:---(?=[ \t\n]|$)|\.\.\.(?=[ \t\n]|$))?[ \t]*(?:#[^\n\x85\u2028\u2029]*)?(?:\n|$)/y;

/**
 * The documents of a stream. Blank ones are kept just where conftest has a `null`: when there is nothing else between
 * two bare `---` lines, or between one and either end of the file. Stops once there are too many.
 */
export function splitDocuments(text: string): Span[] {
  const spans: Span[] = [];
  let [start, partStart, spansBeforePart] = [0, 0, 0];
  let afterDirectives = false;

  const endDocument = (end: number): void => {
    const content = firstContent(text, start, end);
    afterDirectives = !afterDirectives && content < end && text[content] === "%" && end < text.length;
    if (afterDirectives) return;
    if (content < end) spans.push({ start: text[start] === "\ufeff" ? start + 1 : start, end, blank: false });
    start = end;
  };
  const endPart = (next: number): void => {
    if (spans.length === spansBeforePart) spans.push({ start: partStart, end: partStart, blank: true });
    [partStart, spansBeforePart] = [next, spans.length];
  };

  MARKER.lastIndex = 0;
  for (let marker = MARKER.exec(text); marker !== null; marker = MARKER.exec(text)) {
    endDocument(marker[0][0] === "\n" ? marker.index + 1 : 0);
    const bare = marker.index >= partStart && text.startsWith("\n---\n", marker.index);
    if (spans.length > MAX_DOCUMENTS) return spans;
    if (bare && !afterDirectives) endPart(marker.index + 5);
  }
  endDocument(text.length);
  endPart(text.length);
  return spans;
}

function firstContent(text: string, start: number, end: number): number {
  let at = start;
  BLANK_LINE.lastIndex = at;
  while (at < end && BLANK_LINE.test(text)) at = BLANK_LINE.lastIndex;
  return at;
}
