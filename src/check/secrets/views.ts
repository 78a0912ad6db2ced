import { lastAtMost } from "../../input/source.js";
/** A text as it reads after some decoding. */
export interface View {
  text: string;
  /** Turns an offset in `text` into one in the original. */
  origin(offset: number): number;
}

/** JSON inside JSON inside a Rego string. */
const ESCAPE_DEPTH = 3;
/** The escapes of JSON, Go, YAML and HCL. */
const ESCAPE = /\\(?:u[\da-fA-F]{4}|U00(?:0[\da-fA-F]|10)[\da-fA-F]{4}|x[\da-fA-F]{2}|\n[ \t]*|[0abefnrtvLNP_"\\/ ])/g;
const CONTROLS: Readonly<Record<string, string>> = {
  0: "\0",
  a: "\x07",
  b: "\b",
  e: "\x1b",
  f: "\f",
  n: "\n",
  r: "\r",
  t: "\t",
  v: "\v",
  L: "\u2028",
  N: "\x85",
  P: "\u2029",
  _: "\xa0",
};
const SPACING = /\s{2,}|[^\S ]/g;

/** YAML folds and indents what it writes, so secrets are compared with each run of white space as one space. */
export function evenlySpaced(text: string): string {
  return text.replace(SPACING, " ");
}

/** The text evenly spaced: as it is, and with each layer of escapes undone. */
export function* viewsOf(text: string): Generator<View> {
  let view: View = { text, origin: (offset) => offset };
  for (let depth = 0; ; depth++) {
    yield replaced(view, SPACING, () => " ");
    if (depth === ESCAPE_DEPTH || !view.text.includes("\\")) return;
    const next = replaced(view, ESCAPE, unescaped);
    if (next.text.length === view.text.length) return;
    view = next;
  }
}

function unescaped(written: string): string {
  const mark = written.charAt(1);
  if (mark === "\n") return "";
  return written.length > 2 ? String.fromCodePoint(Number.parseInt(written.slice(2), 16)) : (CONTROLS[mark] ?? mark);
}

function replaced({ text, origin }: View, pattern: RegExp, replace: (match: string) => string): View {
  // From each of `starts` on, the new text lags behind the old by the matching one of `lags`.
  const starts = [0];
  const lags = [0];
  let lag = 0;
  const result = text.replace(pattern, (match: string, at: number) => {
    const replacement = replace(match);
    starts.push(at - lag + replacement.length);
    lag += match.length - replacement.length;
    lags.push(lag);
    return replacement;
  });
  return { text: result, origin: (offset) => origin(offset + (lags[lastAtMost(starts, offset)] as number)) };
}
