import { InputError } from "../model/errors.js";
import type { Json } from "../model/value.js";
import { GoProgram, type Reply } from "../toolchain/go-program.js";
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

let program: GoProgram | undefined;

/** Runs an operation of toolchain/go/parsers on part of a source. */
export function callGoParser<Result>(operation: string, source: Source, text: string): Reply<Result> {
  program ??= new GoProgram("parsers");
  const seconds = maxParseSeconds(text.length);
  const deadline = performance.now() + seconds * 1000;
  const interrupt = (): void => {
    if (performance.now() > deadline) throw source.error(`parsing took longer than the limit of ${seconds} seconds`);
  };
  const limits = { maxNesting: MAX_NESTING, maxValues: MAX_ALIAS_VALUES, maxBytes: MAX_ALIAS_CHARACTERS };
  let reply: Reply<Result>;
  try {
    reply = program.call(operation, { text, ...limits }, { interrupt });
  } catch (error) {
    if (/out of memory/.test((error as Error).message)) throw source.error("too large to parse in 4 GB of memory");
    throw error;
  }
  if (reply.problems?.[0].code === "expansion") throw source.error(TOO_MUCH_EXPANSION);
  if (reply.problems?.[0].code === "nesting") throw source.error(TOO_DEEP);
  return reply;
}

/** `label` is the format's name for people. */
export function parseInGo(format: string, label: string, source: Source, text: string = source.text): Json {
  const reply = callGoParser<{ json: string; notices?: string[] }>(format, source, text);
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
