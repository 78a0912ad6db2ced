import { lazyDependency } from "./assets.js";

const childProcess = lazyDependency<typeof import("node:child_process")>("node:child_process");

export interface ProgramRun {
  stdout: Buffer;
  stderr: string;
  /** Absent when the program exited with 0. */
  failure?: { cause: "missing" | "timeout" | "failed"; text: string } | undefined;
}

interface ProgramOptions {
  env: Record<string, string | undefined>;
  cwd?: string | undefined;
  signal?: AbortSignal | undefined;
  /** In milliseconds. */
  timeout?: number;
  mostBytes?: number;
  input?: string | undefined;
  onStderr?(text: string): void;
}

/** Runs one of the user's programs with no shell. Only an aborted signal makes it reject. */
export function runProgram(
  program: string,
  args: readonly string[],
  { env, cwd, signal, timeout, mostBytes = Infinity, input, onStderr }: ProgramOptions,
): Promise<ProgramRun> {
  const options = { env, cwd, signal, timeout, maxBuffer: mostBytes, encoding: "buffer", windowsHide: true } as const;
  return new Promise((resolve, reject) => {
    const child = childProcess().execFile(program, args, options, (error, stdout, stderr) => {
      if (signal?.aborted) reject(signal.reason);
      else resolve({ stdout, stderr: stderr.toString(), failure: error ? failureOf(error) : undefined });
    });
    child.stdin?.on("error", () => {}).end(input);
    if (onStderr) child.stderr?.on("data", (bytes) => onStderr(String(bytes)));
  });
}

function failureOf({ code, killed, signal }: import("node:child_process").ExecFileException): ProgramRun["failure"] {
  if (code === "ERR_CHILD_PROCESS_STDIO_MAXBUFFER")
    return { cause: "failed", text: "it printed more than can be read" };
  return { cause: code === "ENOENT" ? "missing" : killed ? "timeout" : "failed", text: `ended with ${signal ?? code}` };
}
