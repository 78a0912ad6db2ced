import { expect, test } from "vitest";
import { keepLoaded } from "../../src/serve/reloader.js";

test("a poll that throws leads to a reported load, and the last good files stay in use", async () => {
  const stopper = new AbortController();
  const events: unknown[] = [];
  const fail = (): string => {
    throw new Error("unreadable");
  };
  const report = (error?: Error): void => {
    events.push(error?.message);
    stopper.abort();
  };
  const files = { state: fail, read: fail, use: (loaded: string) => void events.push(loaded), report };
  await keepLoaded(files, { state: "good", loaded: "first" }, stopper.signal);
  expect(events).toEqual(["unreadable"]);
});
