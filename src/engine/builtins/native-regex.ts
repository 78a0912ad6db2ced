/** A JavaScript expression that means the same as an RE2 pattern, for the texts that it `accepts`. */
export interface NativeRegex {
  regex: RegExp;
  accepts(text: string): boolean;
}

/** Part of a pattern. Backtracking tries it in at most `factor × length^degree` ways. */
interface Piece {
  source: string;
  factor: number;
  degree: number;
  mayBeEmpty: boolean;
  /** How deep capturing groups nest in it. */
  captureDepth: number;
  /** The product of nested repeat counts, which RE2 limits. */
  repeats: number;
}

interface Cursor {
  rest: string;
  flags: string;
}

const MAX_STEPS = 1e7;
const MAX_PATTERN_LENGTH = 1000;
const MAX_REPEATS = 1000;
const SPACE = "\\t\\n\\f\\r ";
/** A printable character, or an escape that both dialects read as one character. */
const CHARACTER = /^(?:\\[!-/:-@[-`{-~ fnrtv]|\\x[0-7][0-9a-fA-F]|[\t\n -[\]-~])/;

/**
 * Translates the plain subset of RE2 that most policies use. Gives `undefined` for any other pattern,
 * valid or not, and for one whose backtracking could grow exponentially.
 */
export function nativeRegex(pattern: string): NativeRegex | undefined {
  if (pattern.length > MAX_PATTERN_LENGTH) return undefined;
  const cursor = { rest: pattern, flags: "" };
  cursor.flags = take(cursor, /^\(\?[ims]+\)/) ?? "";
  const isAnchored = cursor.rest.startsWith("^") && !cursor.flags.includes("m");
  const branches = readBranches(cursor);
  if (branches === undefined || cursor.rest !== "") return undefined;
  const { source, factor, degree } = either(branches);
  const starts = isAnchored && branches.length === 1 ? 0 : 1;
  const maxLength = (MAX_STEPS / factor) ** (1 / Math.max(1, degree + starts)) - 1;
  const ignoresCase = cursor.flags.includes("i");
  // The dialects fold case differently beyond ASCII, and JavaScript would split a surrogate pair.
  const unsafe = ignoresCase ? /[\u0080-\uffff]/ : /[\ud800-\udfff]/;
  try {
    const regex = new RegExp(source, ignoresCase ? "gi" : "g");
    return { regex, accepts: (text) => text.length <= maxLength && !unsafe.test(text) };
  } catch {
    return undefined;
  }
}

function take(cursor: Cursor, token: RegExp): string | undefined {
  const text = token.exec(cursor.rest)?.[0];
  if (text !== undefined) cursor.rest = cursor.rest.slice(text.length);
  return text;
}

function single(source: string, mayBeEmpty = false): Piece {
  return { source, factor: 1, degree: 0, mayBeEmpty, captureDepth: 0, repeats: 1 };
}

function either(branches: readonly Piece[]): Piece {
  return branches.reduce((a, b) => ({
    source: `${a.source}|${b.source}`,
    factor: a.factor + b.factor,
    degree: Math.max(a.degree, b.degree),
    mayBeEmpty: a.mayBeEmpty || b.mayBeEmpty,
    captureDepth: Math.max(a.captureDepth, b.captureDepth),
    repeats: Math.max(a.repeats, b.repeats),
  }));
}

function readBranches(cursor: Cursor): Piece[] | undefined {
  const branches: Piece[] = [];
  do {
    const branch = single("", true);
    while (/^[^|)]/.test(cursor.rest)) {
      const atom = readAtom(cursor);
      const piece = atom && readRepeat(cursor, atom);
      if (piece === undefined) return undefined;
      branch.source += piece.source;
      branch.factor *= piece.factor;
      branch.degree += piece.degree;
      branch.mayBeEmpty &&= piece.mayBeEmpty;
      branch.captureDepth = Math.max(branch.captureDepth, piece.captureDepth);
      branch.repeats = Math.max(branch.repeats, piece.repeats);
    }
    branches.push(branch);
  } while (take(cursor, /^\|/));
  return branches;
}

function readAtom(cursor: Cursor): Piece | undefined {
  const opening = take(cursor, /^\((?:\?:)?/);
  if (opening !== undefined) {
    const branches = readBranches(cursor);
    if (branches === undefined || !take(cursor, /^\)/)) return undefined;
    const inner = either(branches);
    const captureDepth = inner.captureDepth + (opening === "(" ? 1 : 0);
    return { ...inner, source: `${opening}${inner.source})`, captureDepth };
  }
  const byLine = cursor.flags.includes("m");
  if (take(cursor, /^\^/)) return single(byLine ? "(?<![^\\n])" : "^", true);
  if (take(cursor, /^\$/)) return single(byLine ? "(?![^\\n])" : "$", true);
  if (take(cursor, /^\\b/)) return single("\\b", true);
  if (take(cursor, /^\./)) return single(cursor.flags.includes("s") ? "[^]" : "[^\\n]");
  if (take(cursor, /^\\s/)) return single(`[${SPACE}]`);
  if (take(cursor, /^\\S/)) return single(`[^${SPACE}]`);
  if (/^[*+?{]/.test(cursor.rest)) return undefined;
  const source = cursor.rest[0] === "[" ? readClass(cursor) : (take(cursor, /^\\[dDwW]/) ?? take(cursor, CHARACTER));
  return source === undefined ? undefined : single(source);
}

function readClass(cursor: Cursor): string | undefined {
  let source = take(cursor, /^\[\^?/) as string;
  const readCharacter = (): string | undefined =>
    /^(?:\]|\[:)/.test(cursor.rest) ? undefined : take(cursor, CHARACTER)?.replace(/^-/, "\\-");
  do {
    const shorthand = take(cursor, /^\\[dws]/);
    const low = shorthand === "\\s" ? SPACE : (shorthand ?? readCharacter());
    if (low === undefined) return undefined;
    source += low;
    if (shorthand === undefined && take(cursor, /^-(?!\])/)) {
      const high = readCharacter();
      if (high === undefined) return undefined;
      source += `-${high}`;
    }
  } while (!take(cursor, /^\]/));
  return `${source}]`;
}

function readRepeat(cursor: Cursor, atom: Piece): Piece | undefined {
  const quantifier = take(cursor, /^(?:[*+?]|\{(?:0|[1-9]\d*)(?:,(?:[1-9]\d*)?)?\})\??/);
  if (quantifier === undefined) return atom;
  const [min, max] = bounds(quantifier);
  const repeats = atom.repeats * Math.max(1, max === Infinity ? min : max);
  // The dialects differ on an empty round, and on what an inner group holds after a round that skipped it.
  const innerCaptures = atom.captureDepth - (/^\((?!\?)/.test(atom.source) ? 1 : 0);
  if (atom.mayBeEmpty || (max > 1 && innerCaptures > 0) || repeats > MAX_REPEATS) return undefined;
  const piece = { ...atom, source: atom.source + quantifier, mayBeEmpty: min === 0, repeats };
  if (max === Infinity) return atom.factor === 1 && atom.degree === 0 ? { ...piece, degree: 1 } : undefined;
  return { ...piece, factor: (max - min + 1) * atom.factor ** max, degree: atom.degree * max };
}

function bounds(quantifier: string): [min: number, max: number] {
  if (quantifier[0] !== "{") return [quantifier[0] === "+" ? 1 : 0, quantifier[0] === "?" ? 1 : Infinity];
  const [min, max = min] = quantifier.slice(1, quantifier.indexOf("}")).split(",");
  return [Number(min), max === "" ? Infinity : Number(max)];
}
