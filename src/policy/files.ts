import { readFileSync, statSync } from "node:fs";
import { basename, resolve } from "node:path";
import { decodeText } from "../input/decode.js";
import { fileError } from "../input/file-system.js";
import { mayHaveBeenFolder, walkFolder, withSlashes } from "../input/walk.js";
import { PolicyError } from "../model/errors.js";

export interface PolicyFile {
  path: string;
  text: string;
  /** Given by name, not found in a folder. */
  named: boolean;
}

/** The files under `path` whose names match, or the file `path` whatever its name. */
export function readFiles(path: string, names: RegExp, cwd: string | undefined): PolicyFile[] {
  const isFolder = asPolicyError(path, () => statSync(resolve(cwd ?? "", path)).isDirectory());
  if (!isFolder) return [{ path: withSlashes(path), text: decodeText(readBytes(path, cwd)), named: true }];
  const { files, errors, brokenLinks } = walkFolder(path, { cwd, skips: isVolumeInternal });
  if (errors[0]) throw new PolicyError(errors[0].reason, errors[0]);
  const broken = brokenLinks.find(
    (link) => (names.test(link) && !basename(link).startsWith(".#")) || mayHaveBeenFolder(link),
  );
  if (broken)
    throw new PolicyError("this symbolic link leads nowhere, or to a place that cannot be read", { file: broken });
  return files
    .filter((file) => names.test(file.path))
    .map((file) => ({ path: file.path, text: decodeText(readBytes(file.path, cwd)), named: false }));
}

/**
 * A mounted ConfigMap keeps each version of its files in a dated folder, and links to the current one. Only the links
 * are read, since a dated folder would put its name into `data`, and two of them exist during an update.
 */
export function isVolumeInternal(path: string): boolean {
  return path.includes("..") && /^\.\.(data(_tmp)?|\d{4}(_\d\d){5}\.\d+)$/.test(basename(path));
}

export function readBytes(path: string, cwd: string | undefined): Buffer<ArrayBuffer> {
  return asPolicyError(path, () => readFileSync(resolve(cwd ?? "", path)));
}

function asPolicyError<Result>(path: string, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    throw new PolicyError(fileError(error, path).reason, { file: path });
  }
}

export function isRego({ path }: { path: string }): boolean {
  return /\.rego$/i.test(path);
}

export function isRegoTest({ path }: { path: string }): boolean {
  return /_test\.rego$/i.test(path);
}
