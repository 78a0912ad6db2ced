export const MARKER = "policycheck:ignore";

/** A comment that starts with the marker, and the lines that it covers. */
export interface WaiverComment {
  file: string;
  line: number;
  /** What follows the marker. */
  words: string;
  first: number;
  last: number;
  /** Those lines are all of a document. */
  wholeDocument?: boolean | undefined;
  /** Other runs may need the comment, as with a module that several plans use, so it is never called unused. */
  shared: boolean;
}

/** The lines of a comment above code that is commented out. It was written for that code, not for whatever follows. */
export const DETACHED: Pick<WaiverComment, "first" | "last"> = { first: 0, last: -1 };

const DIRECTIVE = /^(?:#+|\/\/)[ \t]*policycheck:ignore(?!\w)(.*)/;

/** What follows the marker, or undefined for any other comment. */
export function wordsOfWaiver(comment: string): string | undefined {
  return DIRECTIVE.exec(comment)?.[1];
}

/** The first line after line `number` that passes the test, or one past the end. */
export function lineAfter(lines: readonly string[], number: number, test: (line: string) => boolean): number {
  let next = number + 1;
  while (next <= lines.length && !test(lines[next - 1] as string)) next++;
  return next;
}
