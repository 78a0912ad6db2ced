import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { InputError } from "../model/errors.js";
import { MAX_FILE_BYTES, tooLarge } from "./limits.js";

export const STANDARD_INPUT = "-";

const REASONS: Readonly<Record<string, string>> = {
  EACCES: "permission denied",
  EISDIR: "this is a folder, not a file",
  ELOOP: "a loop of symbolic links",
  ENOENT: "no such file or folder",
  ENOTDIR: "no such file or folder",
  EPERM: "permission denied",
};

let sharedBuffer: Buffer | undefined;

/** Turns an error of `node:fs` into one for the user, and rethrows any other error. */
export function fileError(error: unknown, file: string): InputError {
  const code = (error as NodeJS.ErrnoException | undefined)?.code;
  if (code === undefined) throw error;
  return new InputError(REASONS[code] ?? `cannot be read (${code})`, { file });
}

/** The bytes are valid only until the next call: small files share one buffer, which spares a `stat` for each. */
export function borrowBytes(path: string, shownAs: string): Buffer {
  try {
    if (path === STANDARD_INPUT) return readToEnd(0, shownAs);
    const descriptor = openSync(path, "r");
    try {
      return readToEnd(descriptor, shownAs);
    } finally {
      closeSync(descriptor);
    }
  } catch (error) {
    throw fileError(error, shownAs);
  }
}

function readToEnd(descriptor: number, shownAs: string): Buffer {
  sharedBuffer ??= Buffer.allocUnsafeSlow(64 * 1024);
  let buffer = sharedBuffer;
  for (let length = 0; ; ) {
    const count = readSome(descriptor, buffer, length);
    if (count === 0) return buffer.subarray(0, length);
    length += count;
    if (length < buffer.length) continue;
    // A pipe has no size.
    const { size } = fstatSync(descriptor);
    if (Math.max(size, length) > MAX_FILE_BYTES) throw tooLarge(shownAs);
    const larger = Buffer.allocUnsafeSlow(Math.min(size >= length ? size : length * 4, MAX_FILE_BYTES) + 1);
    buffer.copy(larger);
    buffer = larger;
  }
}

function readSome(descriptor: number, buffer: Buffer, offset: number): number {
  for (;;) {
    try {
      return readSync(descriptor, buffer, offset, buffer.length - offset, null);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      // Windows ends a pipe with an error, and a non-blocking pipe gives one while its writer is busy.
      if (code === "EOF") return 0;
      if (code !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
    }
  }
}
