import { type Json, type JsonObject, numberFromText, setMember } from "../../model/value.js";
import { MAX_NESTING, TOO_DEEP } from "../limits.js";
import { DUPLICATE_KEY, type Source } from "../source.js";
import { skipSpace, stringEnd } from "./scan.js";

const LITERAL = /true|false|null|-?(?:0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?/y;

/** Does what `JSON.parse` cannot: keeps big integers, notices repeated keys, and reports errors without quoting. */
export function parseExactly(source: Source, text: string, { numbersAsWritten = false } = {}): Json {
  let at = skipSpace(text, 0);

  function fail(expected: string): never {
    if (at >= text.length) throw source.error("invalid JSON: the file ends too soon", text.trimEnd().length);
    const comment = text.startsWith("//", at) || text.startsWith("/*", at);
    if (comment) throw source.error("invalid JSON: comments need --parser jsonc", at);
    const trailingComma = "}]".includes(text.charAt(at)) && text.slice(0, at).trimEnd().endsWith(",");
    throw source.error(`invalid JSON: ${trailingComma ? "a comma follows the last item" : `expected ${expected}`}`, at);
  }

  function take(mark: string): boolean {
    if (text[at] !== mark) return false;
    at = skipSpace(text, at + 1);
    return true;
  }

  function readValue(depth: number): Json {
    const first = text[at];
    if (first === '"') return readString();
    if (first !== "{" && first !== "[") return readLiteral();
    if (depth > MAX_NESTING) throw source.error(TOO_DEEP, at);
    take(first);
    return first === "{" ? readObject(depth) : readArray(depth);
  }

  function readObject(depth: number): JsonObject {
    const object: JsonObject = {};
    if (take("}")) return object;
    do {
      const start = at;
      if (text[at] !== '"') fail("a key in double quotes");
      const key = readString();
      if (!take(":")) fail('":" after the key');
      if (Object.hasOwn(object, key)) source.notice(DUPLICATE_KEY, start);
      setMember(object, key, readValue(depth + 1));
    } while (take(","));
    return take("}") ? object : fail('"," or "}"');
  }

  function readArray(depth: number): Json[] {
    const array: Json[] = [];
    if (take("]")) return array;
    do array.push(readValue(depth + 1));
    while (take(","));
    return take("]") ? array : fail('"," or "]"');
  }

  function readString(): string {
    const end = stringEnd(text, at);
    try {
      const value = JSON.parse(text.slice(at, end)) as string;
      at = skipSpace(text, end);
      return value;
    } catch {
      throw source.error("invalid JSON: a string is not closed, or holds a bad escape or a control character", at);
    }
  }

  function readLiteral(): Json {
    LITERAL.lastIndex = at;
    const [literal, fraction, exponent] = LITERAL.exec(text) ?? fail("a value");
    const value = JSON.parse(literal) as Json;
    const large = typeof value === "number" && Math.abs(value) > Number.MAX_SAFE_INTEGER;
    if (large && !Number.isFinite(value)) throw source.error("invalid JSON: a number is too large", at);
    at = skipSpace(text, at + literal.length);
    if (numbersAsWritten && typeof value === "number") return numberFromText(literal);
    return large && !fraction && !exponent ? BigInt(literal) : value;
  }

  const value = readValue(1);
  return at < text.length ? fail("the end of the file after the first value") : value;
}
