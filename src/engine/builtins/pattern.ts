import type { RE2JS } from "re2js";
import { lazyDependency } from "../../assets.js";
import { DEFER } from "./builtin.js";
import { cached } from "./cache.js";
import { type NativeRegex, nativeRegex } from "./native-regex.js";

export interface Match {
  start: number;
  end: number;
  /** The whole match, then each group. A group that took no part is empty. */
  groups: string[];
}

const loadRe2 = lazyDependency<typeof import("re2js")>("re2js");

const compileNative = cached((pattern): NativeRegex | null => nativeRegex(pattern) ?? null);

/** A pattern that re2js refuses goes to OPA, whose own parser may accept it. */
const compileRe2 = cached((pattern): RE2JS | typeof DEFER => {
  const { RE2JS, RE2JSException } = loadRe2();
  try {
    return RE2JS.compile(pattern);
  } catch (error) {
    if (error instanceof RE2JSException) return DEFER;
    throw error;
  }
});

export function isValidPattern(pattern: string): true | typeof DEFER {
  return compileNative(pattern) !== null || compileRe2(pattern) !== DEFER || DEFER;
}

export function matches(pattern: string, text: string): boolean | typeof DEFER {
  const native = compileNative(pattern);
  if (native?.accepts(text)) {
    native.regex.lastIndex = 0;
    return native.regex.test(text);
  }
  const re2 = compileRe2(pattern);
  return re2 === DEFER ? DEFER : re2.test(text);
}

/** Up to `limit` matches, or all if it is negative. As in Go, an empty match may not touch the match before it. */
export function findMatches(pattern: string, text: string, limit = -1): Match[] | typeof DEFER {
  const findFrom = finder(pattern, text);
  if (findFrom === DEFER) return DEFER;
  const found: Match[] = [];
  for (let from = 0; from <= text.length && found.length !== limit; ) {
    const match = findFrom(from);
    if (match === undefined) break;
    if (match.end !== found.at(-1)?.end) found.push(match);
    from = match.end > match.start ? match.end : match.end + ((text.codePointAt(match.end) ?? 0) > 0xffff ? 2 : 1);
  }
  return found;
}

function finder(pattern: string, text: string): ((from: number) => Match | undefined) | typeof DEFER {
  const native = compileNative(pattern);
  if (native?.accepts(text)) {
    const { regex } = native;
    return (from) => {
      regex.lastIndex = from;
      const match = regex.exec(text);
      return match
        ? { start: match.index, end: regex.lastIndex, groups: match.map((group) => group ?? "") }
        : undefined;
    };
  }
  const re2 = compileRe2(pattern);
  if (re2 === DEFER) return DEFER;
  const matcher = re2.matcher(text);
  return (from) => {
    if (!matcher.find(from)) return undefined;
    const groups = Array.from({ length: matcher.groupCount() + 1 }, (_, group) => matcher.group(group) ?? "");
    return { start: matcher.start(), end: matcher.end(), groups };
  };
}

/** Escapes text so that it matches itself, inside a character class or outside. */
export function literalPattern(text: string): string {
  return text.replace(/[!-/:-@[-^`{-~]/g, "\\$&");
}
