import { setTimeout as sleep } from "node:timers/promises";
import { type GroupKind, metadataOf, textAt } from "../domains/kubernetes/objects.js";
import { parseExactly } from "../input/json/exact.js";
import { Source } from "../input/source.js";
import { InputError } from "../model/errors.js";
import { isObject, type Json, type JsonObject, valueAt } from "../model/value.js";
import type { Kubectl } from "./kubectl.js";
import type { ClusterChange } from "./messages.js";

const PAGE_SIZE = 250;
const LIST_TIMEOUT_MS = 60_000;
/** A quiet watch and one that hangs look alike until the API server should end it, so each watch is short. */
const WATCH_SECONDS = 30;
const WATCH_GRACE_MS = 10_000;
const SHORTEST_PAUSE_MS = 100;
const LONGEST_PAUSE_MS = 5000;
const FAILURES_FOR_A_REPORT = 12;

export interface ApiResource extends GroupKind {
  apiVersion: string;
  /** As in `/apis/apps/v1/deployments`. */
  path: string;
}

export interface FeedOptions {
  kubectl: Kubectl;
  onChange(change: ClusterChange): void;
  onTrouble(message: string): void;
}

/** Keeps a copy of all the objects of one kind: it lists them, and then watches for changes. */
export class Feed {
  /** Set from the first failure until the copy is known to be current again. */
  failure: { since: number; reason: string } | undefined;
  readonly #stopper = new AbortController();
  #objects = new Map<string, JsonObject>();
  #version = "";

  constructor(
    readonly resource: ApiResource,
    private readonly options: FeedOptions,
  ) {}

  get contents(): ClusterChange {
    return { path: this.resource.path, replaces: true, objects: [...this.#objects] };
  }

  /** Rejects if the objects cannot be listed. Later failures are retried without end. */
  async start(): Promise<void> {
    await this.#list();
    void this.#follow();
  }

  stop(): void {
    this.#stopper.abort();
    this.#replace(new Map());
  }

  async #follow(): Promise<void> {
    const { signal } = this.#stopper;
    for (let failures = 0; !signal.aborted; ) {
      let began = Date.now();
      try {
        if (failures > 0) await this.#listAgain();
        this.failure = undefined;
        began = Date.now();
        await this.#watch();
        failures = 0;
      } catch (error) {
        if (signal.aborted) return;
        const reason = `cannot follow ${this.resource.path}: ${(error as Error).message}`;
        // A watch that is overdue may have hung from its start.
        const since = Date.now() - began > WATCH_SECONDS * 1000 ? began : Date.now();
        this.failure = { since: this.failure?.since ?? since, reason };
        // The API server ends a watch that is too far behind, and one new list fixes that.
        if (++failures % FAILURES_FOR_A_REPORT === 2) this.options.onTrouble(reason);
      }
      await sleep(Math.min(SHORTEST_PAUSE_MS * 2 ** failures, LONGEST_PAUSE_MS));
    }
  }

  async #listAgain(): Promise<void> {
    try {
      await this.#list();
    } catch (error) {
      if (!(error as Error).message.includes("(NotFound)")) throw error;
      // The kind's definition has been deleted, and all its objects with it.
      this.#replace(new Map());
    }
  }

  async #list(): Promise<void> {
    const objects = new Map<string, JsonObject>();
    let page: Json = null;
    do {
      const lines: string[] = [];
      const query = { limit: `${PAGE_SIZE}`, continue: textAt(page, "metadata", "continue") };
      await this.#get(query, LIST_TIMEOUT_MS, (line) => lines.push(line));
      page = parse(lines.join("\n"));
      const items = valueAt(page, ["items"]);
      if (items !== null && !Array.isArray(items)) throw new InputError("kubectl printed something other than a list");
      for (const item of items ?? []) if (isObject(item)) objects.set(keyOf(item), this.#stored(item));
    } while (textAt(page, "metadata", "continue") !== "");
    this.#version = textAt(page, "metadata", "resourceVersion");
    this.#replace(objects);
  }

  async #watch(): Promise<void> {
    const query = {
      watch: "true",
      allowWatchBookmarks: "true",
      resourceVersion: this.#version,
      timeoutSeconds: `${WATCH_SECONDS}`,
    };
    await this.#get(query, WATCH_SECONDS * 1000 + WATCH_GRACE_MS, (line) => line !== "" && this.#apply(parse(line)));
  }

  #apply(event: Json): void {
    const [type, object] = [textAt(event, "type"), valueAt(event, ["object"])];
    if (type === "ERROR" || !isObject(object)) throw new InputError(textAt(object, "message") || "the watch failed");
    this.#version = textAt(object, "metadata", "resourceVersion");
    if (type === "BOOKMARK") return;
    const [key, value] = [keyOf(object), type === "DELETED" ? undefined : this.#stored(object)];
    if (value) this.#objects.set(key, value);
    else this.#objects.delete(key);
    this.options.onChange({ path: this.resource.path, replaces: false, objects: [[key, value]] });
  }

  #get(query: Record<string, string>, timeout: number, onLine: (line: string) => unknown): Promise<void> {
    const args = ["get", `--raw=${this.resource.path}?${new URLSearchParams(query)}`];
    return this.options.kubectl(args, { onLine, timeout, signal: this.#stopper.signal });
  }

  #replace(objects: Map<string, JsonObject>): void {
    this.#objects = objects;
    this.options.onChange(this.contents);
  }

  /** The items of a list have no type of their own. `managedFields` is often half of an object, and no rule's concern. */
  #stored(object: JsonObject): JsonObject {
    const { managedFields, ...metadata } = metadataOf(object);
    return { ...object, apiVersion: this.resource.apiVersion, kind: this.resource.kind, metadata };
  }
}

function keyOf(object: JsonObject): string {
  return `${textAt(object, "metadata", "namespace")}/${textAt(object, "metadata", "name")}`;
}

function parse(text: string): Json {
  return parseExactly(new Source("kubectl's output", text), text);
}
