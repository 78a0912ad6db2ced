import { type JsonObject, setMember } from "../model/value.js";
import { DUPLICATE_KEY, type Parsed, type Source } from "./source.js";

const ESCAPES: Readonly<Record<string, string>> = { f: "\f", n: "\n", r: "\r", t: "\t" };
const KEY_ENDS = " \t\f\r\n:=";

/** Java properties: a flat object of strings. `${name}` stays as it is written. */
export function parseProperties(source: Source): Parsed {
  const { text } = source;
  const value: JsonObject = {};
  const offsets = new Map<string, number>();
  let at = 0;

  function skip(pattern: RegExp): void {
    pattern.lastIndex = at;
    if (pattern.test(text)) at = pattern.lastIndex;
  }

  function readUntil(ends: string): string {
    let read = "";
    while (at < text.length && !ends.includes(text.charAt(at))) read += text[at] === "\\" ? readEscape() : text[at++];
    return read.toWellFormed();
  }

  function readEscape(): string {
    const escaped = text.charAt(at + 1);
    at += 2;
    if (escaped === "\n" || escaped === "\r") {
      skip(/[ \t\f]+/y);
      return "";
    }
    if (escaped !== "u") return ESCAPES[escaped] ?? escaped;
    const digits = text.slice(at, at + 4);
    if (!/^[\da-f]{4}$/i.test(digits)) throw source.error("invalid properties: \\u takes four hexadecimal digits", at);
    at += 4;
    return String.fromCharCode(Number.parseInt(digits, 16));
  }

  for (skip(/[ \t\f\r\n]+/y); at < text.length; skip(/[ \t\f\r\n]+/y)) {
    const start = at;
    skip(/[#!][^\r\n]*/y);
    if (at > start) continue;
    const key = readUntil(KEY_ENDS);
    skip(/[ \t\f]*[:=]?[ \t\f]*/y);
    if (offsets.has(key)) source.notice(DUPLICATE_KEY, start);
    offsets.set(key, start);
    setMember(value, key, readUntil("\r\n"));
  }
  return { value, blank: offsets.size === 0, offsetOf: ([key]) => offsets.get(key as string) ?? 0 };
}
