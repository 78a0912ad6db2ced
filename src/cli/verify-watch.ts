import { resolve } from "node:path";
import { stateOfFiles } from "../policy/file-state.js";
import { STDERR, write } from "./streams.js";

const SHORTEST_PAUSE = 200;
const SIGNALS = ["SIGINT", "SIGTERM"] as const;

/**
 * Runs now and after each change, until interrupted, and gives the last run's exit code. It polls, because
 * change events get lost on mounted folders and when an editor replaces a file.
 */
export async function watch(
  paths: () => readonly string[],
  written: readonly string[],
  run: () => number,
): Promise<number> {
  const ignored = new Set(written.map((path) => resolve(path)));
  let seen: string | undefined;
  let [code, interrupted] = [0, false];
  const stop = (): void => {
    interrupted = true;
  };
  while (!interrupted) {
    const start = Date.now();
    const state = stateOfFiles(paths(), (path) => !ignored.has(resolve(path)));
    const pause = Math.max(SHORTEST_PAUSE, (Date.now() - start) * 10);
    if (state !== seen) {
      seen = state;
      // A handler could not run until the tests end, so meanwhile a signal has its usual effect.
      for (const signal of SIGNALS) process.off(signal, stop);
      code = run();
      for (const signal of SIGNALS) process.on(signal, stop);
      write(STDERR, "\nWatching for changes. Press Ctrl-C to stop.\n");
    }
    await new Promise((wake) => setTimeout(wake, pause));
  }
  return code;
}
