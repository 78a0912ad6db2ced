import { setTimeout as sleep } from "node:timers/promises";

const POLL_MS = 500;
/** A failure may have a passing cause, such as a cluster that is down. The pause doubles up to the longest. */
const FIRST_RETRY_MS = 1000;
const LONGEST_RETRY_MS = 60_000;

export interface Reloading<Loaded> {
  /** A text that changes when the files do. */
  state(): string;
  read(): Promise<Loaded> | Loaded;
  use(loaded: Loaded): Promise<void> | void;
  /** Gets the error, or nothing after a success. */
  report(error?: Error): void;
}

/** What was read from files that stayed as they were meanwhile. */
export interface Reading<Loaded> {
  state: string;
  loaded: Loaded;
}

/** A failed look at the files counts as a change, so that a load reports the cause and the server lives on. */
function stateOf(files: Pick<Reloading<unknown>, "state">): string {
  try {
    return files.state();
  } catch (error) {
    return `failed: ${error}`;
  }
}

/** Reads again until the files have not changed meanwhile, since a mix of old and new ones might admit what neither does. */
export async function readSettled<Loaded>(files: Pick<Reloading<Loaded>, "state" | "read">): Promise<Reading<Loaded>> {
  for (;;) {
    const state = stateOf(files);
    try {
      const loaded = await files.read();
      if (stateOf(files) === state) return { state, loaded };
    } catch (error) {
      if (stateOf(files) === state) throw error;
    }
    await sleep(POLL_MS);
  }
}

/**
 * Uses `first`, and then the files whenever they have changed and come to rest. It polls, because a ConfigMap's swap of
 * links raises no event on the files.
 */
export async function keepLoaded<Loaded>(
  files: Reloading<Loaded>,
  first: Reading<Loaded>,
  signal: AbortSignal,
): Promise<void> {
  let reading: Reading<Loaded> | undefined = first;
  let [tried, seen] = [first.state, first.state];
  let [retryAt, pause] = [0, FIRST_RETRY_MS];
  while (!signal.aborted) {
    const [state, before] = [stateOf(files), seen];
    seen = state;
    if (state === before && state !== tried) [reading, tried, retryAt, pause] = [undefined, state, 0, FIRST_RETRY_MS];
    if (state === before && Date.now() >= retryAt) {
      try {
        reading ??= await readSettled(files);
        tried = reading.state;
        if (signal.aborted) return;
        await files.use(reading.loaded);
        retryAt = Infinity;
        files.report();
      } catch (error) {
        if (signal.aborted) return;
        // Files that could not be read are likely to be wrong, and compiling them again is costly.
        retryAt = Date.now() + (reading ? pause : LONGEST_RETRY_MS);
        pause = Math.min(pause * 2, LONGEST_RETRY_MS);
        files.report(error as Error);
      }
    }
    await sleep(POLL_MS);
  }
}
