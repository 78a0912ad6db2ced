import { isTerminal, STDERR, write } from "./streams.js";

const QUIET_FOR = 1000;
const REDRAW_EVERY = 100;
export const CLEAR_LINE = "\r\u001b[K";

export function canRedraw(): boolean {
  return isTerminal(STDERR) && process.env.TERM !== "dumb";
}

/** A line on a terminal's stderr, drawn only once a run has gone on for a second. */
export function progressLine(): { update(done: number, total: number): void; clear(): void } {
  let nextDraw = Date.now() + QUIET_FOR;
  let drawn = false;
  return {
    update(done, total) {
      if (Date.now() < nextDraw) return;
      drawn = canRedraw();
      nextDraw = drawn ? Date.now() + REDRAW_EVERY : Infinity;
      if (drawn) write(STDERR, `${CLEAR_LINE}Checked ${done} of ${total} files`);
    },
    clear() {
      if (drawn) write(STDERR, CLEAR_LINE);
    },
  };
}
