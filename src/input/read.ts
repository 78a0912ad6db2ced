import { dirname, resolve } from "node:path";
import type { Document, InputFile } from "../model/document.js";
import { InputError } from "../model/errors.js";
import type { Json } from "../model/value.js";
import { decode } from "./decode.js";
import { borrowBytes, STANDARD_INPUT } from "./file-system.js";
import { checkParserName, formatOfPath, PARSER_NAMES, parserOf } from "./formats.js";
import {
  MAX_DOCUMENTS,
  MAX_FILE_BYTES,
  MAX_SLOW_PARSER_LENGTH,
  TOO_MANY_DOCUMENTS,
  tooLarge,
  tooLargeFor,
} from "./limits.js";
import { explainUnreadable, refuseBinary, refuseMisleading, refuseText } from "./mistakes.js";
import { type Parsed, Source, type Surroundings } from "./source.js";

export const EMPTY_FILE = { code: "empty-file", message: "holds no documents" };

export interface ParseOptions extends Pick<Surroundings, "cwd" | "protoFileDirs"> {
  /** By default the file's name decides, and standard input is YAML, which includes JSON. */
  parser?: string | undefined;
  /** Accepts whatever parses, such as plain text or a template. For data and configuration, which are not themselves checked. */
  lenient?: boolean | undefined;
}

export interface ReadOptions extends ParseOptions {
  /** The name to show in place of the path. For standard input it also suggests the format. */
  name?: string | undefined;
  /** Takes the place of standard input. */
  stdin?: string | Uint8Array | undefined;
  /** The bytes, when they have been read already. A pipe cannot be read twice. */
  content?: Uint8Array | undefined;
}

/** Reads a file, or standard input for `-`. A file with nothing in it gets a notice. */
export function readInput(path: string, options: ReadOptions = {}): InputFile {
  const name = options.name || path;
  const diskPath = path === STANDARD_INPUT ? undefined : options.cwd ? resolve(options.cwd, path) : path;
  const named = diskPath === undefined ? (formatOfPath(name) ?? "yaml") : formatOfPath(path);
  const given = options.content ?? (diskPath === undefined ? options.stdin : undefined);
  return toInputFile(given ?? borrowBytes(diskPath ?? path, name), name, named, options, diskPath ?? STANDARD_INPUT);
}

/** Parses what the file called `name` holds. */
export function parseInput(content: Uint8Array | string, name: string, options: ParseOptions = {}): InputFile {
  if (content.length > MAX_FILE_BYTES) throw tooLarge(name);
  return toInputFile(content, name, name === STANDARD_INPUT ? "yaml" : formatOfPath(name), options);
}

function toInputFile(
  content: Uint8Array | string,
  name: string,
  namedFormat: string | undefined,
  { parser, lenient, cwd, protoFileDirs }: ParseOptions,
  readFrom?: string,
): InputFile {
  const diskPath = readFrom === STANDARD_INPUT ? undefined : readFrom;
  const format = parser || namedFormat;
  if (parser) checkParserName(parser);
  if (typeof content !== "string") refuseBinary(content, name);
  const { text, guessed } = decode(content);
  const source = new Source(name, text);
  if (guessed) source.notice({ code: "guessed-encoding", message: "not valid UTF-8; read as Windows-1252" });
  const parse = format === undefined ? undefined : parserOf(format);
  if (format === undefined || parse === undefined) throw explainUnreadable(source, format) ?? noParser(source);

  if (text.length > MAX_SLOW_PARSER_LENGTH && format !== "json" && format !== "yaml") {
    throw source.error(tooLargeFor(`the ${format} format`));
  }

  let parsed: Parsed;
  try {
    parsed = parse(source, { cwd, protoFileDirs, folder: readFrom && dirname(readFrom) });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw (!lenient && explainUnreadable(source, format, diskPath)) || withUnseenCause(error, source, guessed);
  }
  const { value } = parsed;
  const values = Array.isArray(value) ? value : [value];
  // A lone `null` is what jq and yq print when their query finds nothing.
  if (value === null) parsed = { ...parsed, blank: true };
  if (values.length > MAX_DOCUMENTS) throw source.error(TOO_MANY_DOCUMENTS);
  if (!lenient) {
    if (typeof value === "string") refuseText(source, format, value);
    refuseMisleading(source, format, values, diskPath);
    if (parsed.blank || values.length === 0) source.notice(EMPTY_FILE);
  }
  const documents = toDocuments(values, source, format, parsed);
  return { path: name, value, documents, notices: source.notices, text: () => text };
}

/** As in conftest, each item of a top-level array is a document of its own. */
function toDocuments(values: readonly Json[], source: Source, format: string, parsed: Parsed): Document[] {
  const split = Array.isArray(parsed.value);
  return values.map((value, index) => ({
    file: source.file,
    format,
    value,
    blank: parsed.blank,
    locate: (path) => source.positionAt(parsed.offsetOf(split ? [index, ...path] : path)),
  }));
}

function noParser(source: Source): InputError {
  return source.error(`the name does not tell the format; pass --parser with one of ${PARSER_NAMES.join(", ")}`);
}

/** Adds what the user would not see by looking at the line. */
function withUnseenCause(error: InputError, source: Source, guessed: boolean): InputError {
  if (error.line === undefined) return error;
  const at = source.offsetOfLine(error.line) + (error.column ?? 1) - 1;
  const nearby = source.text.slice(Math.max(source.offsetOfLine(error.line), at - 200), at + 200).split("\n")[0] ?? "";
  // A key that lacks a real space after its colon is noticed only on the next line.
  const start = source.offsetOfLine(error.line);
  const above = source.text.slice(Math.max(source.offsetOfLine(Math.max(error.line - 1, 1)), start - 200), start);
  const cause = guessed
    ? "the file is not valid UTF-8"
    : (invisibleIn(nearby, "the line") ?? invisibleIn(above, "the line above"));
  return cause ? new InputError(`${error.reason} (${cause})`, error) : error;
}

function invisibleIn(text: string, place: string): string | undefined {
  const code = /(?![ \t\r\n])[\p{Cc}\p{Cf}\p{Z}]/u.exec(text)?.[0].codePointAt(0);
  if (code === undefined) return undefined;
  return `${place} holds the invisible character U+${code.toString(16).toUpperCase().padStart(4, "0")}`;
}
