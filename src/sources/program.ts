import { lazyDependency } from "../assets.js";
import type { ProgramContext } from "./source.js";

const childProcess = lazyDependency<typeof import("node:child_process")>("node:child_process");

export interface ProgramRun {
  stdout: Buffer;
  stderr: string;
  /** Absent when the program exited with 0. */
  failure?: { cause: "missing" | "timeout" | "failed"; text: string } | undefined;
}

/** Runs one of the user's programs with no shell and no input. Only an aborted signal makes it reject. */
export function runProgram(
  program: string,
  args: readonly string[],
  { env, cwd, signal, timeout, mostBytes }: ProgramContext & { timeout?: number; mostBytes: number },
): Promise<ProgramRun> {
  const options = { env, cwd, signal, timeout, maxBuffer: mostBytes, encoding: "buffer", windowsHide: true } as const;
  return new Promise((resolve, reject) => {
    const child = childProcess().execFile(program, args, options, (error, stdout, stderr) => {
      if (signal?.aborted) reject(signal.reason);
      else resolve({ stdout, stderr: stderr.toString(), failure: error ? failureOf(error) : undefined });
    });
    child.stdin?.on("error", () => {}).end();
  });
}

function failureOf({ code, killed, signal }: import("node:child_process").ExecFileException): ProgramRun["failure"] {
  if (code === "ERR_CHILD_PROCESS_STDIO_MAXBUFFER")
    return { cause: "failed", text: "it printed more than can be read" };
  return { cause: code === "ENOENT" ? "missing" : killed ? "timeout" : "failed", text: `ended with ${signal ?? code}` };
}
