import { IS_SPACE, rest, trimmed, type Word } from "./lines.js";

/** The first word, and what follows it. */
export function splitFirst(line: Word): [Word, Word] {
  const gap = line.text.search(/[\t\v\f\r ]/);
  const end = gap < 0 ? line.text.length : gap;
  return [{ text: line.text.slice(0, end), offset: line.offset }, trimmed(rest(line, end))];
}

export function splitOnSpace({ text, offset }: Word): Word[] {
  return Array.from(text.matchAll(/[^\t\v\f\r ]+/g), (word) => ({ text: word[0], offset: offset + word.index }));
}

/** Words that keep their quotes and escapes, and the spaces that those protect. */
export function splitQuoted(line: Word, escapeMark: string): Word[] {
  const words: Word[] = [];
  for (let left = trimmed(line); left.text !== ""; ) {
    const word = firstQuoted(left.text, escapeMark, '"');
    if (word.written !== "") words.push({ text: word.written, offset: left.offset });
    left = trimmed(rest(left, word.end));
  }
  return words;
}

/** The leading `--flags`, without their quotes and escapes, and what follows them. */
export function splitFlags(line: Word, escapeMark: string): [Word[], Word] {
  const flags: Word[] = [];
  let left = line;
  while (left.text.startsWith("--")) {
    const { bare, end } = firstQuoted(left.text, escapeMark, "\"'");
    const { offset } = left;
    left = trimmed(rest(left, end));
    if (bare === "--") break;
    flags.push({ text: bare, offset });
  }
  return [flags, left];
}

export interface QuotedWord {
  written: string;
  /** Without quotes and escapes. */
  bare: string;
  end: number;
  /** A quote was opened and never closed. */
  open: boolean;
}

/** `escapingQuotes` are the kinds of quote inside which the escape mark works. */
export function firstQuoted(text: string, escapeMark: string, escapingQuotes: string): QuotedWord {
  let [bare, quote, at] = ["", "", 0];
  for (; at < text.length && (quote !== "" || !IS_SPACE.test(text.charAt(at))); at++) {
    const character = text.charAt(at);
    if (character === escapeMark && escapingQuotes.includes(quote)) {
      if (++at === text.length) return { written: text.slice(0, -1), bare, end: at, open: quote !== "" };
      bare += text.charAt(at);
    } else if (character === quote) quote = "";
    else if (quote === "" && (character === '"' || character === "'")) quote = character;
    else bare += character;
  }
  return { written: text.slice(0, at), bare, end: at, open: quote !== "" };
}
