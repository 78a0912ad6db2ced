import { InputError } from "../model/errors.js";
import { isObject, type Json } from "../model/value.js";
import { type CallOptions, GoProgram, type Reply } from "../toolchain/go-program.js";
import { parseJson } from "./json/parse.js";
import {
  MAX_ALIAS_CHARACTERS,
  MAX_ALIAS_VALUES,
  MAX_NESTING,
  maxParseSeconds,
  TOO_DEEP,
  TOO_MUCH_EXPANSION,
} from "./limits.js";
import { Source } from "./source.js";

const PARSERS = new GoProgram("parsers");

/** What a parser in Go makes of a text. toolchain/go/parsing describes it. */
export interface GoParsed {
  json: string;
  notices?: string[];
  lines?: Record<string, number>;
}

export interface GoCall extends Pick<CallOptions, "serve"> {
  /** By default, toolchain/go/parsers. */
  program?: GoProgram | undefined;
  /** The length of the text with all that it has imported so far, on which the time limit depends. */
  lengthRead?(): number;
  onMemory?(bytes: number): void;
}

/** Runs an operation of a Go program on part of a source. */
export function callGoParser<Result>(
  operation: string,
  source: Source,
  text: string,
  call: GoCall = {},
): Reply<Result> {
  const { program = PARSERS } = call;
  const start = performance.now();
  const interrupt = (memoryBytes: number): void => {
    const seconds = maxParseSeconds(call.lengthRead?.() ?? text.length);
    if (performance.now() - start > seconds * 1000) throw tookTooLong(source, seconds);
    call.onMemory?.(memoryBytes);
  };
  const limits = { maxNesting: MAX_NESTING, maxValues: MAX_ALIAS_VALUES, maxBytes: MAX_ALIAS_CHARACTERS };
  let reply: Reply<Result>;
  try {
    reply = program.call(operation, { text, ...limits }, { interrupt, serve: call.serve });
  } catch (error) {
    if (/out of memory/.test((error as Error).message)) throw source.error("too large to parse in 4 GB of memory");
    throw error;
  }
  if (reply.problems?.[0].code === "expansion") throw source.error(TOO_MUCH_EXPANSION);
  if (reply.problems?.[0].code === "nesting") throw source.error(TOO_DEEP);
  return reply;
}

export function tookTooLong(source: Source, seconds: number): InputError {
  return source.error(`parsing took longer than the limit of ${seconds} seconds`);
}

/** `label` is the format's name for people. */
export function parseInGo(format: string, label: string, source: Source, text: string = source.text): Json {
  return valueOfReply(callGoParser(format, source, text), label, source);
}

export function isEmpty(value: Json): boolean {
  return value === "" || (isObject(value) && Object.keys(value).length === 0);
}

export function valueOfReply(reply: Reply<GoParsed>, label: string, source: Source): Json {
  if (reply.problems) {
    const [{ message, line }] = reply.problems;
    throw new InputError(`invalid ${label}: ${message}`, { file: source.file, line });
  }
  for (const message of reply.result.notices ?? []) source.notice({ code: "content-left-out", message });
  try {
    return parseJson(new Source(source.file, reply.result.json)).value;
  } catch (error) {
    // The error is given no line, since its line counts in the converted JSON and not in the user's file.
    throw error instanceof InputError ? source.error(error.reason) : error;
  }
}
