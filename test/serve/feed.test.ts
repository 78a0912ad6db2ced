import { expect, onTestFinished, test, vi } from "vitest";
import { Feed } from "../../src/serve/feed.js";
import type { Kubectl } from "../../src/serve/kubectl.js";

test("a watch that hangs fails within a minute, and the copy is stale from its start", async () => {
  vi.useFakeTimers({ toFake: ["Date"], now: 0 });
  onTestFinished(() => void vi.useRealTimers());
  const kubectl: Kubectl = async (args, { onLine, timeout }) => {
    if (!args.join().includes("watch=true")) return onLine('{"items":[]}');
    vi.setSystemTime(Date.now() + timeout);
    throw new Error("timed out");
  };
  const resource = { group: "", kind: "Namespace", apiVersion: "v1", path: "/api/v1/namespaces" };
  const feed = new Feed(resource, { kubectl, onChange() {}, onTrouble() {} });
  await feed.start();
  await new Promise(setImmediate);
  feed.stop();
  expect([feed.failure?.since, Date.now()]).toEqual([0, 40_000]);
});
