import { type Lookup, looksUp } from "../domains/kubernetes/lookups.js";
import { groupOf } from "../domains/kubernetes/objects.js";
import { InputError } from "../model/errors.js";
import { type ApiResource, Feed, type FeedOptions } from "./feed.js";
import type { ClusterChange } from "./messages.js";

const DISCOVERY_TIMEOUT_MS = 60_000;
const REDISCOVERY_MS = 60_000;
/** The columns are NAME, SHORTNAMES (which may be blank), APIVERSION, NAMESPACED and KIND. */
const RESOURCE_ROW = /^([a-z0-9][\w.-]*) .*?(\S+) +(?:true|false) +(\S+)\s*$/;

export interface MirrorOptions extends FeedOptions {
  /** For how many milliseconds a copy that gets no updates is still trusted. */
  maxStaleness: number;
}

/** A copy of the cluster's objects that policies look up. */
export class Mirror {
  /** By path. */
  readonly #feeds = new Map<string, Feed>();
  readonly #stopper = new AbortController();
  readonly #rediscovery = setInterval(() => this.#addNewKinds(), REDISCOVERY_MS);
  #lookups: readonly Lookup[] = [];
  /** One `add` runs at a time, so that none takes a kind for loaded that another is still listing. */
  #adding: Promise<unknown> = Promise.resolve();

  constructor(private readonly options: MirrorOptions) {}

  contents(): ClusterChange[] {
    return [...this.#feeds.values()].map(({ contents }) => contents);
  }

  /** Why the copy can no longer be trusted, if it cannot. */
  outage(): string | undefined {
    for (const { failure } of this.#feeds.values()) {
      if (failure && Date.now() - failure.since > this.options.maxStaleness)
        return `the copy of the cluster is out of date: ${failure.reason}`;
    }
    return undefined;
  }

  /** Loads the kinds that are not in the copy yet. A kind that the cluster does not define has no objects to load. */
  add(lookups: readonly Lookup[]): Promise<void> {
    const added = this.#adding.then(() => this.#add(lookups));
    this.#adding = added.catch(() => {});
    return added;
  }

  /** A kind that policies look up may get its definition later. */
  #addNewKinds(): void {
    this.add(this.#lookups).catch(({ message }: Error) => this.options.onTrouble(message));
  }

  async #add(lookups: readonly Lookup[]): Promise<void> {
    if (lookups.length === 0) return;
    for (const resource of await this.#discover(lookups)) {
      if (this.#feeds.has(resource.path) || this.#stopper.signal.aborted) continue;
      const feed = new Feed(resource, this.options);
      this.#feeds.set(resource.path, feed);
      try {
        await feed.start();
      } catch (error) {
        this.#feeds.delete(resource.path);
        throw new InputError(`cannot list ${resource.path}: ${(error as Error).message}`);
      }
    }
  }

  keepOnly(lookups: readonly Lookup[]): void {
    this.#lookups = lookups;
    for (const [path, feed] of this.#feeds) {
      if (lookups.some((lookup) => looksUp(lookup, feed.resource))) continue;
      feed.stop();
      this.#feeds.delete(path);
    }
  }

  stop(): void {
    clearInterval(this.#rediscovery);
    this.#stopper.abort();
    this.keepOnly([]);
  }

  async #discover(lookups: readonly Lookup[]): Promise<ApiResource[]> {
    const rows: string[][] = [];
    const onLine = (line: string): void => void rows.push(RESOURCE_ROW.exec(line)?.slice(1) ?? []);
    const run = { onLine, timeout: DISCOVERY_TIMEOUT_MS, signal: this.#stopper.signal };
    const failure = await this.options.kubectl(["api-resources", "--verbs=list", "--no-headers"], run).then(
      () => "",
      (error: Error) => error.message,
    );
    // kubectl also fails when one API group is down, as that of the metrics server often is, and names that group.
    const isNeededDown = lookups.some(({ groups = [] }) => groups.some((name) => name && failure.includes(`${name}/`)));
    if (isNeededDown || !rows.some(([name]) => name === "namespaces"))
      throw new InputError(`cannot list the cluster's kinds: ${failure || "kubectl printed none"}`);
    return rows.flatMap(([name, preferred = "", kind = ""]) => {
      const group = groupOf(preferred);
      return lookups
        .filter((lookup) => looksUp(lookup, { group, kind }))
        .map(({ versions = [] }) => {
          const wanted = versions.map((version) => (group ? `${group}/${version}` : version));
          const apiVersion = wanted.includes(preferred) ? preferred : (wanted.at(-1) ?? preferred);
          return { group, kind, apiVersion, path: `/${group ? "apis" : "api"}/${apiVersion}/${name}` };
        });
    });
  }
}
