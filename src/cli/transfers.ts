import type { Watcher } from "../api/sharing.js";
import { UsageError } from "../model/errors.js";
import { terminalText } from "../model/escape.js";
import { CLEAR_LINE, canRedraw } from "./progress.js";
import { STDERR, write } from "./streams.js";

const STOPPING_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
const TICK = 250;
const TICKS_BEFORE_FIRST = 4;
/** A log gets a line now and then, where a terminal has one line redrawn. */
const TICKS_BETWEEN_LINES = 20;

/** Shows the progress of a transfer that takes over a second, and turns a signal during it into an error. */
export const watchTransfer: Watcher = async (transfer) => {
  const stopping = new AbortController();
  const stop = (signal: string): void =>
    stopping.abort(new UsageError(`stopped by ${signal}; no policies were changed`));
  const redraws = canRedraw();
  let [status, ticks] = ["", -TICKS_BEFORE_FIRST];
  const timer = setInterval(() => {
    if (++ticks < 0) return;
    // A line that wrapped could not be cleared, and its end is what changes.
    if (redraws) write(STDERR, CLEAR_LINE + terminalText(status).slice(1 - (process.stderr.columns || 80)));
    else if (ticks % TICKS_BETWEEN_LINES === 0) write(STDERR, `${terminalText(status)}\n`);
  }, TICK);
  for (const signal of STOPPING_SIGNALS) process.on(signal, stop);
  try {
    const onProgress = (text: string): void => {
      status = text;
    };
    return await transfer({ signal: stopping.signal, onProgress });
  } finally {
    clearInterval(timer);
    for (const signal of STOPPING_SIGNALS) process.off(signal, stop);
    if (redraws && ticks >= 0) write(STDERR, CLEAR_LINE);
  }
};
