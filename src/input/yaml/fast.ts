import { shippedModule } from "../../assets.js";
import { objectWithForm, parseWithForm } from "../../model/json-form.js";
import type { Json, Path } from "../../model/value.js";
import { parseExactly } from "../json/exact.js";
import { MAX_NESTING } from "../limits.js";
import { Source } from "../source.js";
import { JSON_OFFSET, MARK_SIZE, markLocator, NEXT_MARK } from "./marks.js";
import { keyText, resolvePlain } from "./scalar.js";

/** What to-json/index.ts exports. */
interface ConverterExports {
  memory: WebAssembly.Memory;
  result: WebAssembly.Global;
  roomFor(length: number): number;
  convert(length: number, mostNesting: number): number;
}

/** Control characters beyond ASCII, lone surrogates, and the characters that only YAML 1.1 takes as line breaks. */
const UNUSUAL_CHARACTER = /[\x80-\x9f\u2028\u2029\ufeff\ufffe\uffff\ud800-\udfff]/u;
/** Wasm memory never shrinks, so a larger document gets an instance of its own. */
const LONGEST_SHARED = 1024 * 1024;
/** V8's strings end a little beyond this. */
const LONGEST_JSON = 500_000_000;
const MOST_PARSED_APART = 12;

const converterModule = shippedModule("yaml-to-json.wasm");
let shared: Converter | undefined;

/**
 * Reads one document in the YAML that manifests are written in: block and flow collections, all scalar styles and
 * comments. Gives undefined for everything else (anchors, tags, tabs, mistakes), which is the full reader's job.
 */
export function readCommonYaml(document: string): Json | undefined {
  return converterFor(document).read(document);
}

/** Finds the offsets of paths in a document. Undefined for one that `readCommonYaml` does not read. */
export function commonYamlLocator(document: string): ((path: Path) => number) | undefined {
  return converterFor(document).locator(document);
}

function converterFor(document: string): Converter {
  if (document.length > LONGEST_SHARED) return new Converter();
  shared ??= new Converter();
  return shared;
}

/** An instance of the module, which holds the latest document's JSON. */
class Converter {
  readonly #exports: ConverterExports;
  readonly #result: number;
  #bytes: Buffer;
  #words: Int32Array;
  #latest: { document: string; root: number; length: number } | undefined;
  #hasBigInteger = false;

  constructor() {
    const resolve = (start: number, end: number, to: number, isKey: number): number =>
      to + this.#follow().write(this.#resolve(this.#bytes.toString("utf8", start, end), isKey !== 0), to);
    this.#exports = new WebAssembly.Instance(converterModule(), { plain: { resolve } }).exports as never;
    this.#result = this.#exports.result.value / 4;
    this.#bytes = Buffer.from(this.#exports.memory.buffer);
    this.#words = new Int32Array(this.#exports.memory.buffer);
  }

  read(document: string): Json | undefined {
    if (!this.#convert(document)) return undefined;
    const json = this.#json("utf8");
    if (json[0] !== "{" && json[0] !== "[") return json === "null" ? null : undefined;
    if (this.#hasBigInteger) return parseExactly(new Source("", json), json);
    // Marks count bytes, so they are offsets in the string only if it is ASCII.
    const starts = json[0] === "{" && json.length === this.#word(1) ? this.#topLevelStarts() : undefined;
    return starts ? objectWithForm(json, starts) : parseWithForm(json);
  }

  /** Undefined when there are so many that parsing them together is quicker. */
  #topLevelStarts(): number[] | undefined {
    const starts: number[] = [];
    const marks = this.#word(2) / 4;
    for (let mark = 0; mark < this.#word(3); mark = this.#words[marks + mark * MARK_SIZE + NEXT_MARK] as number) {
      if (starts.push(this.#words[marks + mark * MARK_SIZE + JSON_OFFSET] as number) > MOST_PARSED_APART)
        return undefined;
    }
    return starts;
  }

  locator(document: string): ((path: Path) => number) | undefined {
    if (this.#latest?.document !== document && !this.#convert(document)) return undefined;
    const { root, length } = this.#latest as { root: number; length: number };
    const [marks, count] = [this.#word(2) / 4, this.#word(3)];
    const find = markLocator(this.#json("latin1"), this.#words.slice(marks, marks + count * MARK_SIZE), root);
    if (length === document.length) return find;
    const bytes = Buffer.from(document);
    const lines = new Source("", bytes.toString("latin1"));
    const text = new Source("", document);
    return (path) => {
      const offset = find(path);
      const { line, column = 1 } = lines.positionAt(offset);
      return text.offsetOfLine(line) + bytes.toString("utf8", offset - column + 1, offset).length;
    };
  }

  #convert(document: string): boolean {
    this.#latest = undefined;
    this.#hasBigInteger = false;
    try {
      const start = this.#exports.roomFor(document.length * 3);
      const length = this.#follow().write(document, start);
      if (length !== document.length && UNUSUAL_CHARACTER.test(document)) return false;
      const root = this.#exports.convert(length, MAX_NESTING);
      this.#follow();
      this.#latest = { document, root, length };
      return this.#word(1) <= LONGEST_JSON;
    } catch (error) {
      if (error instanceof WebAssembly.RuntimeError) return false;
      throw error;
    }
  }

  #resolve(written: string, isKey: boolean): string {
    const value = resolvePlain(written);
    if (value === null || (typeof value === "number" && !Number.isFinite(value)))
      throw new WebAssembly.RuntimeError("JSON has no such value");
    if (isKey) return JSON.stringify(typeof value === "string" ? value : keyText(value, written));
    this.#hasBigInteger ||= typeof value === "bigint";
    // A large number that is no integer in YAML keeps an exponent, or it would be read back as a big integer.
    if (typeof value === "number" && Math.abs(value) > Number.MAX_SAFE_INTEGER) return value.toExponential();
    return typeof value === "string" ? JSON.stringify(value) : String(value);
  }

  #json(encoding: "utf8" | "latin1"): string {
    return this.#bytes.toString(encoding, this.#word(0), this.#word(0) + this.#word(1));
  }

  #word(index: number): number {
    return this.#words[this.#result + index] as number;
  }

  /** Views of the memory must be made again after it grows, because growing detaches the old ones. */
  #follow(): Buffer {
    if (this.#bytes.length === 0) {
      this.#bytes = Buffer.from(this.#exports.memory.buffer);
      this.#words = new Int32Array(this.#exports.memory.buffer);
    }
    return this.#bytes;
  }
}
