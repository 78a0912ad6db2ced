import { MAX_NESTING } from "../limits.js";

/** The members of each large object or array, by the offset of its bracket: (start, value's start, end) for each. */
export type Outline = Map<number, Int32Array>;

const LARGE = 64 * 1024;
/** A list of many small members is cheaper to parse whole. */
const SMALLEST_MEMBER = 128;
/** With more digits, or an exponent, `JSON.parse` might round an integer. */
const PLAIN_SCALAR = /true|false|null|-?(?:0|[1-9]\d{0,14})(?:\.\d+)?/y;
const ESCAPE = /\\(?:["\\/bfnrt]|u[0-9a-fA-F]{4})/y;

const SPACE = 0x20;
const QUOTE = 0x22;
const COMMA = 0x2c;
const COLON = 0x3a;
const BRACKET = 0x5b;
const BACKSLASH = 0x5c;
const BRACE = 0x7b;

/**
 * Checks the syntax of a whole text without building its values. Undefined for any text that is not JSON, or that
 * `JSON.parse` would not read exactly and within the limits.
 */
export function outlineJson(text: string): Outline | undefined {
  // Bytes are read several times faster than characters, and none beyond Latin-1 is syntax.
  const codes = Buffer.from(text.replace(/[\u0100-\uffff]/g, "\xff"), "latin1");
  const outline: Outline = new Map();
  // For each open container, these hold its offset and the index in `members` at which its own members begin.
  const [opened, firsts] = [new Int32Array(MAX_NESTING + 1), new Int32Array(MAX_NESTING + 1)];
  let members: Int32Array = new Int32Array(3 * 4096);
  let depth = 0;
  let used = 0;
  let inObject = false;
  let at = skipSpace(codes, 0);
  for (;;) {
    if (used === members.length) members = doubled(members);
    members[used] = at;
    if (inObject) {
      at = codes[at] === QUOTE ? skipSpace(codes, afterString(text, codes, at)) : -1;
      if (codes[at] !== COLON) return undefined;
      at = skipSpace(codes, at + 1);
    }
    members[used + 1] = at;
    used += 3;

    const code = codes[at] as number;
    if (code === QUOTE) at = afterString(text, codes, at);
    else if (code !== BRACE && code !== BRACKET) at = after(PLAIN_SCALAR, text, at);
    else {
      if (depth === MAX_NESTING) return undefined;
      const inside = skipSpace(codes, at + 1);
      // A closing bracket's code is two more than its opening one's.
      if (codes[inside] === code + 2) at = inside + 1;
      else {
        opened[++depth] = at;
        firsts[depth] = used;
        inObject = code === BRACE;
        at = inside;
        continue;
      }
    }

    for (; ; at++) {
      if (at < 0) return undefined;
      members[used - 1] = at;
      at = skipSpace(codes, at);
      if (depth === 0) return at === text.length ? outline : undefined;
      const next = codes[at];
      if (next === COMMA) break;
      if (next !== (inObject ? BRACE : BRACKET) + 2) return undefined;
      const start = opened[depth] as number;
      const first = firsts[depth] as number;
      if (at - start > LARGE && (at - start) * 3 > (used - first) * SMALLEST_MEMBER)
        outline.set(start, members.slice(first, used));
      used = first;
      inObject = codes[opened[--depth] as number] === BRACE;
    }
    at = skipSpace(codes, at + 1);
  }
}

/** Finds the end of a string, or gives -1 when the string is not valid. */
function afterString(text: string, codes: Uint8Array, start: number): number {
  for (let at = start + 1; at < codes.length; at++) {
    const code = codes[at] as number;
    if (code > QUOTE && code !== BACKSLASH) continue;
    if (code === QUOTE) return at + 1;
    if (code === BACKSLASH) at = after(ESCAPE, text, at) - 1;
    if (code < SPACE || at < 0) return -1;
  }
  return -1;
}

function skipSpace(codes: Uint8Array, start: number): number {
  let at = start;
  for (; at >= 0 && at < codes.length; at++) {
    const code = codes[at] as number;
    if (code > SPACE || (code !== SPACE && code !== 0x0a && code !== 0x09 && code !== 0x0d)) break;
  }
  return at;
}

function after(token: RegExp, text: string, start: number): number {
  token.lastIndex = start;
  return token.test(text) ? token.lastIndex : -1;
}

function doubled(numbers: Int32Array): Int32Array {
  const larger = new Int32Array(numbers.length * 2);
  larger.set(numbers);
  return larger;
}
