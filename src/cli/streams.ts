import { fstatSync, statSync, writeSync } from "node:fs";
import { writeError } from "../api/save.js";
import { lazyDependency } from "../assets.js";
import { terminalText } from "../model/escape.js";

const tty = lazyDependency<typeof import("node:tty")>("node:tty");

export const STDOUT = 1;
export const STDERR = 2;
type Stream = typeof STDOUT | typeof STDERR;

const terminals: (boolean | undefined)[] = [];

export function isTerminal(stream: Stream): boolean {
  terminals[stream] ??= mayBeTerminal(stream) && tty().isatty(stream);
  return terminals[stream];
}

/** This settles files, pipes and /dev/null, since loading Node's `tty` takes as long as a small check. */
function mayBeTerminal(stream: Stream): boolean {
  try {
    const stats = fstatSync(stream);
    if (!stats.isCharacterDevice()) return false;
    return process.platform === "win32" || stats.rdev !== statSync("/dev/null", { throwIfNoEntry: false })?.rdev;
  } catch {
    return false;
  }
}

export function wantsColor(stream: Stream): boolean {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  if (NO_COLOR) return false;
  return FORCE_COLOR ? FORCE_COLOR !== "0" : TERM !== "dumb" && isTerminal(stream);
}

/** Returns once all is written. A reader that has gone away, such as `head`, is no error. */
export function write(stream: Stream, text: string): void {
  if (text === "") return;
  if (isTerminal(stream)) {
    (stream === STDOUT ? process.stdout : process.stderr).write(text);
    return;
  }
  const bytes = Buffer.from(text);
  for (let written = 0; written < bytes.length; ) {
    try {
      written += writeSync(stream, bytes, written);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      // When stderr cannot be written there is nowhere to say so, and the exit code still tells the result.
      if (code === "EPIPE" || code === "EOF" || (stream === STDERR && code !== "EAGAIN")) return;
      if (code !== "EAGAIN") throw writeError(error, "standard output");
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

export function printNotices(notices: readonly string[]): void {
  write(STDERR, notices.map((notice) => `${terminalText(`notice: ${notice}`)}\n`).join(""));
}

export function printError(message: string): void {
  write(STDERR, `${terminalText(`error: ${message}`)}\n`);
}
