import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { UsageError } from "../model/errors.js";

const NOT_A_FOLDER = "part of its path is a file, not a folder";
const REASONS: Readonly<Record<string, string>> = {
  EACCES: "permission denied",
  EEXIST: NOT_A_FOLDER,
  EISDIR: "this is a folder, not a file",
  ENOSPC: "the disk is full",
  ENOTDIR: NOT_A_FOLDER,
  EPERM: "permission denied",
  EROFS: "the file system is read-only",
};

export function writeError(error: unknown, file: string): UsageError {
  const { code, message } = error as NodeJS.ErrnoException;
  return new UsageError(`cannot be written: ${REASONS[code ?? ""] ?? message}`, { file });
}

/** Writes a file that the user asked for, making its folder if need be. */
export function save(path: string, content: string | Uint8Array, cwd = ""): void {
  try {
    mkdirSync(dirname(resolve(cwd, path)), { recursive: true });
    writeFileSync(resolve(cwd, path), content);
  } catch (error) {
    throw writeError(error, path);
  }
}
