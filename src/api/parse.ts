import { openFile } from "../domains/domains.js";
import { parseInput, readInput } from "../input/read.js";
import type { InputFile } from "../model/document.js";
import { declareOptions, type ValuesOf, validOptions } from "../model/option.js";
import { TEXT } from "../model/option-types.js";
import { type Plain, toPlain } from "../model/plain.js";
import { type CheckOptions, FILE_OPTIONS } from "./options.js";

export const PARSE_OPTIONS = {
  parser: FILE_OPTIONS.parser,
  ...declareOptions({
    name: { type: TEXT, help: "the file name that findings show; for text, it also tells the format" },
  }),
};

/** A file's contents as `policycheck parse` prints them. */
export function parse(text: string | Uint8Array, options: ValuesOf<typeof PARSE_OPTIONS> = {}): Plain {
  const { name = "-", parser } = validOptions(PARSE_OPTIONS, options);
  return toPlain(openFile(parseInput(text, name, { parser })).value);
}

export function parseFiles(paths: readonly string[], { parser }: Pick<CheckOptions, "parser">): InputFile[] {
  return [...new Set(paths)].map((path) => openFile(readInput(path, { parser })));
}
