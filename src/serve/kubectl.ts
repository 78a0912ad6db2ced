import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { InputError } from "../model/errors.js";

/** Runs the user's kubectl, which is only ever asked to read. Rejects with an `InputError` if it fails. */
export type Kubectl = (args: readonly string[], run: KubectlRun) => Promise<void>;

export interface KubectlRun {
  onLine(line: string): void;
  signal: AbortSignal;
  /** In milliseconds. It is not a flag, since kubectl then stops using a Pod's own service account. */
  timeout: number;
}

const KEPT_ERROR_LENGTH = 4000;

export function kubectlFor(context: string | undefined): Kubectl {
  return (args, { onLine, signal, timeout }) =>
    new Promise((resolve, reject) => {
      const all = context === undefined ? args : [...args, `--context=${context}`];
      const child = spawn("kubectl", all, { stdio: ["ignore", "pipe", "pipe"], signal, windowsHide: true });
      const fail = (reason: string): void => {
        clearTimeout(timer);
        reject(new InputError(reason));
        child.kill();
      };
      const timer = setTimeout(() => fail(`kubectl did not finish within ${timeout / 1000}s`), timeout);
      let stderr = "";
      child.stderr?.setEncoding("utf8").on("data", (text: string) => {
        stderr = (stderr + text).slice(-KEPT_ERROR_LENGTH);
      });
      const lines = child.stdout && createInterface({ input: child.stdout, crlfDelay: Infinity });
      lines?.on("line", (line) => {
        try {
          onLine(line);
        } catch (error) {
          lines.removeAllListeners("line");
          fail((error as Error).message);
        }
      });
      child.on("error", (error: NodeJS.ErrnoException) =>
        fail(error.code === "ENOENT" ? "kubectl is not on the PATH" : error.message),
      );
      child.on("close", (code, ending) => {
        clearTimeout(timer);
        // kubectl's conclusion comes after the log lines that lead up to it.
        if (code !== 0) fail(stderr.trim().split("\n").at(-1) || `kubectl ended with ${ending ?? code}`);
        else resolve();
      });
    });
}
