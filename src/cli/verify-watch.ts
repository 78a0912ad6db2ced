import { statSync } from "node:fs";
import { resolve } from "node:path";
import { walkFolder } from "../input/walk.js";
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
    const state = stateOf(paths(), ignored);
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

function stateOf(paths: readonly string[], ignored: ReadonlySet<string>): string {
  // A data path may start with `prefix:`, and a suite path may end with `...`.
  const candidates = paths.flatMap((path) => [path, path.replace(/^[\w.-]{2,}:|\.\.\.$/, "")]);
  return [...new Set(candidates)]
    .flatMap((path) => (stamp(path) === "folder" ? walkFolder(path || ".").files.map((file) => file.path) : [path]))
    .filter((path) => !ignored.has(resolve(path)))
    .map((path) => `${path}\0${stamp(path)}`)
    .join("\0");
}

function stamp(path: string): string {
  try {
    const stats = statSync(resolve(path));
    return stats.isDirectory() ? "folder" : `${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`;
  } catch {
    return "missing";
  }
}
