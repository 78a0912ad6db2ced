import { InputError } from "../errors.js";

export const MAX_FILE_BYTES = 256 * 1024 * 1024;

/** Objects and arrays inside one another. */
export const MAX_NESTING = 500;

/** Values that aliases may add to one YAML file. */
export const MAX_ALIAS_VALUES = 1_000_000;

/** Characters of keys and strings that aliases may add to one YAML file. */
export const MAX_ALIAS_CHARACTERS = 64 * 1024 * 1024;

export function tooLarge(file: string): InputError {
  return new InputError(`larger than the limit of ${MAX_FILE_BYTES / 1024 / 1024} MB for one file`, { file });
}

export const TOO_DEEP = `nested deeper than the limit of ${MAX_NESTING} levels`;

export const TOO_MUCH_EXPANSION =
  `aliases or variables expand past the limit of ${MAX_ALIAS_VALUES / 1e6} million values ` +
  `or ${MAX_ALIAS_CHARACTERS / 1024 / 1024} MB of text`;
