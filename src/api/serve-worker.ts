// This is the entry point of the webhook's worker processes. One either takes a snapshot of the policies, or runs one.

import { looksUp } from "../domains/kubernetes/lookups.js";
import { textAt } from "../domains/kubernetes/objects.js";
import { PolicycheckError } from "../model/errors.js";
import type { JsonObject } from "../model/value.js";
import { answerOf, failedVerdict, withReview } from "../serve/answer.js";
import type { ClusterChange, Failure, ReviewReply, ReviewTask, ToWorker } from "../serve/messages.js";
import { tryOut } from "./admission-sample.js";
import { type Snapshot, takeSnapshot } from "./admission-snapshot.js";
import { Admitter } from "./admit.js";
import { unpackChecker } from "./packed-origin.js";
import type { AdmissionOptions } from "./serve-options.js";

export interface SnapshotTask {
  type: "snapshot";
  options: AdmissionOptions;
}

const NAMESPACES_PATH = "/api/v1/namespaces";

class Judge {
  readonly #admitter: Admitter;
  readonly #needsNamespaces: boolean;
  /** By the path of their list, and then by key. */
  readonly #objects = new Map<string, Map<string, JsonObject>>();
  #changed = true;

  constructor(private readonly snapshot: Snapshot) {
    const checkers = snapshot.origins.map(unpackChecker);
    tryOut(checkers);
    this.#admitter = new Admitter(checkers, snapshot.waivers, snapshot.scopes, snapshot.requestReaders);
    this.#needsNamespaces = snapshot.lookups.some((lookup) => looksUp(lookup, { group: "", kind: "Namespace" }));
  }

  apply({ path, replaces, objects }: ClusterChange): void {
    const kept = (!replaces && this.#objects.get(path)) || new Map<string, JsonObject>();
    for (const [key, value] of objects) value ? kept.set(key, value) : kept.delete(key);
    this.#objects.set(path, kept);
    this.#changed = true;
  }

  review({ body, outage, mayWait }: ReviewTask): ReviewReply {
    return withReview(body, (review): ReviewReply => {
      const { request } = review;
      if (mayWait && !outage && this.#lacksNamespace(request)) return { awaitsNamespace: true };
      try {
        if (this.#changed) this.#admitter.setCluster([...this.#objects.values()].flatMap((each) => [...each.values()]));
        this.#changed = false;
        return answerOf(review, this.#admitter.judge({ request, outage }), this.snapshot);
      } catch (error) {
        return answerOf(review, failedVerdict(reasonOf(error)), this.snapshot);
      }
    });
  }

  #lacksNamespace(request: JsonObject): boolean {
    const namespace = textAt(request, "namespace");
    if (!this.#needsNamespaces || namespace === "" || textAt(request, "kind", "kind") === "Namespace") return false;
    return this.#objects.get(NAMESPACES_PATH)?.has(`/${namespace}`) === false;
  }
}

/** The message of a bug could quote the request, so only its type and its stack are given. */
function reasonOf(error: unknown): string {
  if (error instanceof PolicycheckError) return error.message;
  const { name, stack = "" } = error as Error;
  return `this is a bug in policycheck: ${name} ${/^\s+(at .*)/m.exec(stack)?.[1] ?? ""}`;
}

let judge: Judge | undefined;

function replyTo(message: ToWorker<Snapshot> | SnapshotTask): object | undefined {
  switch (message.type) {
    case "snapshot":
      return takeSnapshot(message.options);
    case "start":
      judge = new Judge(message.policies);
      for (const change of message.cluster) judge.apply(change);
      return {};
    case "cluster":
      judge?.apply(message.change);
      return undefined;
    case "review":
      return judge?.review(message);
  }
}

process.on("message", (message: ToWorker<Snapshot> | SnapshotTask) => {
  let reply: object | undefined;
  try {
    reply = replyTo(message);
  } catch (error) {
    reply = { failure: reasonOf(error) } satisfies Failure;
  }
  if (reply) process.send?.(reply, undefined, undefined, (error) => error && process.exit());
});
process.on("disconnect", () => process.exit());
// A terminal or a service manager may signal every process, and the server needs its workers while it drains.
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => {});
