import { spawn } from "node:child_process";
import { UsageError } from "../model/errors.js";
import type { Transfer } from "./transfer.js";

export interface ProgramRun {
  succeeded: boolean;
  stdout: Buffer;
  stderr: string;
}

export interface ProgramOptions extends Pick<Transfer, "env" | "signal"> {
  input?: string | undefined;
  onStderr?: ((text: string) => void) | undefined;
}

/** Runs one of the user's programs with no shell, and gives it input. */
export function run(program: string, args: readonly string[], options: ProgramOptions): Promise<ProgramRun> {
  const { env, signal, input = "", onStderr } = options;
  return new Promise((resolve, reject) => {
    const child = spawn(program, args, { env, signal, windowsHide: true });
    const stdout: Buffer[] = [];
    let stderr = "";
    child.stdout.on("data", (chunk: Buffer) => stdout.push(chunk));
    child.stderr.setEncoding("utf8").on("data", (text: string) => {
      stderr += text;
      onStderr?.(text);
    });
    child.stdin.on("error", () => {}).end(input);
    child.on("error", (error: NodeJS.ErrnoException) =>
      reject(error.code === "ENOENT" ? new UsageError(`it needs ${program}, which is not on PATH`) : error),
    );
    child.on("close", (code) => resolve({ succeeded: code === 0, stdout: Buffer.concat(stdout), stderr }));
  });
}
