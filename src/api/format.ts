import { decodeText } from "../input/decode.js";
import { borrowBytes, STANDARD_INPUT } from "../input/file-system.js";
import { PolicycheckError, UsageError } from "../model/errors.js";
import { isRego, type PolicyFile, readBytes, readFiles } from "../policy/files.js";
import { formatRego } from "../policy/format.js";
import type { PolicyOptions } from "../policy/options.js";
import { save } from "./save.js";

export interface FormatRegoOptions extends Pick<PolicyOptions, "regoVersion"> {
  /** Rewrites Rego v0 as v1. */
  migrate: boolean | undefined;
  /** Saves the files that change. */
  write: boolean;
}

export interface FormattedFile {
  path: string;
  text: string;
  formatted: string;
}

/** Formats the Rego at the paths. A file that cannot be formatted gives its error, and the others go on. */
export function* formatFiles(
  paths: readonly string[],
  { regoVersion, migrate, write }: FormatRegoOptions,
): Generator<FormattedFile | PolicycheckError> {
  for (const { path, text } of new Map(paths.flatMap(regoAt).map((file) => [file.path, file])).values()) {
    try {
      const formatted = formatRego({ path, text, version: regoVersion }, { migrate });
      if (write && formatted !== text && path !== STANDARD_INPUT) overwrite(path, formatted);
      yield { path, text, formatted };
    } catch (error) {
      if (!(error instanceof PolicycheckError)) throw error;
      yield error;
    }
  }
}

function regoAt(path: string): PolicyFile[] {
  if (path === STANDARD_INPUT) return [{ path, text: decodeText(borrowBytes(path, path)), named: true }];
  const files = readFiles(path, /\.rego$/i, undefined);
  if (files.length === 0) throw new UsageError("this folder holds no .rego files", { file: path });
  if (!files.every(isRego)) throw new UsageError("this is not a .rego file", { file: path });
  return files;
}

/** Decoding drops carriage returns, so a file that had them gets them back. */
function overwrite(path: string, text: string): void {
  save(path, readBytes(path, undefined).includes("\r") ? text.replaceAll("\n", "\r\n") : text);
}
