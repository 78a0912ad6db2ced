import type { JsonObject } from "../model/value.js";
import type { Answer } from "./answer.js";

/** A change to the copy of one kind of the cluster's objects. */
export interface ClusterChange {
  /** The API path of the kind's list. */
  path: string;
  /** The objects are all that there are of the kind. */
  replaces: boolean;
  /** Each key is `namespace/name`. A deleted object has no value. */
  objects: [key: string, value: JsonObject | undefined][];
}

export interface ReviewTask {
  body: Uint8Array;
  /** Why the copy of the cluster is out of date, if it is. */
  outage: string | undefined;
  /** The worker may put the request off, if it is for a Namespace that the copy does not have yet. */
  mayWait: boolean;
}

/** A worker answers `start` and `review`, each with one reply, and in order. */
export type ToWorker<Policies = unknown> =
  | { type: "start"; policies: Policies; cluster: ClusterChange[] }
  | { type: "cluster"; change: ClusterChange }
  | ({ type: "review" } & ReviewTask);

export type ReviewReply = Answer | { awaitsNamespace: true };

/** What a worker sends in place of a reply, when it cannot do what it was asked. */
export interface Failure {
  failure: string;
}
