import { InputError } from "../model/errors.js";

const MEGABYTE = 1024 * 1024;

export const MAX_FILE_BYTES = 256 * MEGABYTE;

/** For formats other than JSON and YAML, and for a YAML document that is unusual: those parsers need more memory. */
export const MAX_SLOW_PARSER_LENGTH = 32 * MEGABYTE;

/** For the Go libraries, some of which take quadratic time on odd text. Ordinary files need a small part of it. */
export function maxParseSeconds(length: number): number {
  return 10 + Math.floor((100 * length) / MEGABYTE);
}

/** For the formats that are evaluated, in which a few lines can ask for any amount. */
export function maxParseMemory(length: number): number {
  return 1024 * MEGABYTE + 500 * length;
}

export const MAX_DOCUMENTS = 1_000_000;

/** Objects and arrays inside one another. */
export const MAX_NESTING = 500;

/** Values that aliases may add to one YAML file. */
export const MAX_ALIAS_VALUES = 1_000_000;

/** Characters of keys and strings that aliases may add to one YAML file. */
export const MAX_ALIAS_CHARACTERS = 64 * MEGABYTE;

export function tooLarge(file: string): InputError {
  return new InputError(`larger than the limit of ${MAX_FILE_BYTES / MEGABYTE} MB for one file`, { file });
}

export function tooLargeFor(what: string): string {
  return `larger than the limit of ${MAX_SLOW_PARSER_LENGTH / MEGABYTE} MB for ${what}`;
}

export const TOO_MANY_DOCUMENTS = `holds more than the limit of ${MAX_DOCUMENTS / 1e6} million documents`;

export const TOO_DEEP = `nested deeper than the limit of ${MAX_NESTING} levels`;

export const TOO_MUCH_EXPANSION =
  `aliases or variables expand past the limit of ${MAX_ALIAS_VALUES / 1e6} million values ` +
  `or ${MAX_ALIAS_CHARACTERS / MEGABYTE} MB of text`;

export const OUT_OF_PROJECT = "leads outside the project";

export function isPastLimit(error: InputError): boolean {
  return / the limit of |too deeply nested|leads outside the project|is not supported/.test(error.reason);
}
