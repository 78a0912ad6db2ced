import { EvaluationError } from "../model/errors.js";
import { compareValues } from "../model/order.js";
import { startsWith } from "../model/path.js";
import type { Path, Value } from "../model/value.js";
import type { HeapReader } from "./heap-reader.js";
import { InputPaths } from "./input-paths.js";

/** A part of the input that a rule looked at on its way to a result. It need not exist. */
export interface Clue {
  path: Path;
  /** `tested` in a condition that held, `searched` by a negation or comprehension, or only `carried` into the result. */
  use: "tested" | "searched" | "carried";
}

export interface Explained {
  member: Value;
  /** In the order that they were read. */
  clues: Clue[];
}

export type Probe = (a: number, b: number, c: number, d: number) => number;

const Step = { read: 0, loop: 1, get: 2, reach: 3, join: 4, search: 5, seek: 6 } as const;
const CARRIED = 8;
/** (previous step of the trail, kind, two operands) */
const STEP_SIZE = 4;
const NO_TRAIL = 1;
const MOST_STEPS = 1 << 24;
/** A search is summed up by its first reads, and a result by a bounded number of clues. */
const MOST_SEARCHED = 48;
const MOST_CLUES = 400;

/** Answers the probes of a module compiled with them (rewrite/probes.go), for one evaluation of one input. */
export class Tracer {
  #steps = new Uint32Array(1024);
  #count = NO_TRAIL + 1;
  #reader!: HeapReader;
  #paths!: InputPaths;
  /** The trail on which each member joined each collection, and on which each function last held. */
  readonly #members = new Map<number, Map<number, number>>();
  readonly #repeats = new Map<number, [member: number, trail: number][]>();
  readonly #held = new Map<number, number>();
  /** For a member that a built-in has since moved to another collection. */
  readonly #lastAdded = new Map<number, number>();
  readonly #grouped = new Map<number, number>();

  /** The input lies from `input` up to `end`. */
  start(reader: HeapReader, input: number, end: number): void {
    this.#reader = reader;
    this.#paths = new InputPaths(reader, input, end);
  }

  /** The handler of a built-in named `probe.<name>` or `probe.<name>.carried`. */
  probe(label: string): Probe {
    const [, name = "", carried] = label.split(".");
    const flag = carried ? CARRIED : 0;
    const probes: Record<string, Probe> = {
      enter: (identity) => {
        this.#held.delete(identity);
        return NO_TRAIL;
      },
      held: (trail, identity) => {
        if (!this.#held.has(identity)) this.#held.set(identity, trail);
        return trail;
      },
      called: (trail, identity) => this.#join(trail, flag, this.#held.get(identity)),
      read: (trail, from, key, found) => this.#read(trail, Step.read | flag, from, key, found),
      step: (trail, from, key, found) => this.#read(trail, Step.loop | flag, from, key, found),
      get: (trail, from, key, found) => this.#read(trail, Step.get | flag, from, key, found),
      counted: (trail, collection) => this.#join(trail, flag, this.#members.get(collection)?.values().next().value),
      sought: (trail, collection, member) =>
        this.#paths.holds(collection) ? this.#add(trail, Step.seek | flag, collection, member) : trail,
      grouped: (pairs, group) => this.#noteGroup(pairs, group),
      mark: () => this.#count,
      searched: (trail, start) => (start === this.#count ? trail : this.#add(trail, Step.search | flag, start, 0)),
      added: (trail, collection, member) => this.#noteMember(trail, collection, member),
    };
    return probes[name] as Probe;
  }

  /** The members of a resulting collection, once for each way they were derived. Valid until the module's next evaluation. */
  explain(collection: number): Explained[] {
    return [...(this.#members.get(collection | 0) ?? []), ...(this.#repeats.get(collection | 0) ?? [])].map(
      ([member, trail]) => {
        const clues: Clue[] = [];
        this.#gather(trail, true, clues);
        return { member: this.#reader.read(member), clues: clues.reverse() };
      },
    );
  }

  #noteMember(trail: number, collection: number, member: number): number {
    let members = this.#members.get(collection);
    if (members === undefined) {
      members = new Map();
      this.#members.set(collection, members);
    }
    if (!members.has(member)) members.set(member, trail);
    else if (!this.#repeats.get(collection)?.push([member, trail])) this.#repeats.set(collection, [[member, trail]]);
    if (this.#paths.isMade(member)) this.#lastAdded.set(member, trail);
    return trail;
  }

  /** An indexed comprehension collects [key, member] pairs once, and then hands out groups of the members. */
  #noteGroup(pairs: number, group: number): number {
    for (const [pair, trail] of this.#members.get(pairs) ?? []) {
      const [, member = 0] = this.#reader.pairs(pair >>> 0)[1] ?? [];
      this.#grouped.set(member | 0, trail);
    }
    for (const [, member] of this.#members.has(group) ? [] : this.#reader.pairs(group >>> 0)) {
      this.#noteMember(this.#grouped.get(member | 0) ?? NO_TRAIL, group, member | 0);
    }
    return NO_TRAIL;
  }

  #read(trail: number, kind: number, from: number, key: number, found: number): number {
    if (this.#paths.holds(from)) return this.#add(trail, kind, from, key);
    if (found === 0) return trail;
    const joined = this.#join(trail, kind & CARRIED, this.#members.get(from)?.get(found) ?? this.#lastAdded.get(found));
    return this.#paths.holds(found) ? this.#add(joined, Step.reach | (kind & CARRIED), found, kind) : joined;
  }

  #join(trail: number, flag: number, other: number | undefined): number {
    return other === undefined || other === NO_TRAIL ? trail : this.#add(trail, Step.join | flag, other, 0);
  }

  #add(trail: number, kind: number, a: number, b: number): number {
    const at = this.#count * STEP_SIZE;
    if (at === this.#steps.length) {
      if (this.#count >= MOST_STEPS) throw new EvaluationError("the policy reads too much to be traced");
      const larger = new Uint32Array(at * 2);
      larger.set(this.#steps);
      this.#steps = larger;
    }
    this.#steps[at] = trail;
    this.#steps[at + 1] = kind;
    this.#steps[at + 2] = a;
    this.#steps[at + 3] = b;
    return this.#count++;
  }

  #field(step: number, field: number): number {
    return this.#steps[step * STEP_SIZE + field] as number;
  }

  /** Adds a trail's clues, the latest first. What a helper carries into its result is tested if its caller tests that. */
  #gather(trail: number, resultIsCarried: boolean, clues: Clue[]): void {
    for (let step = trail; step > NO_TRAIL && clues.length < MOST_CLUES; step = this.#field(step, 0)) {
      const kind = this.#field(step, 1) & ~CARRIED;
      const carried = resultIsCarried && (this.#field(step, 1) & CARRIED) !== 0;
      if (kind === Step.join) this.#gather(this.#field(step, 2), carried, clues);
      else if (kind !== Step.search) clues.push({ path: this.#pathOf(step), use: carried ? "carried" : "tested" });
      else
        for (const path of this.#searched(step).reverse()) clues.push({ path, use: carried ? "carried" : "searched" });
    }
  }

  /** A search that looped over a collection looked at the collection, not at whichever member came last. */
  #searched(search: number): Path[] {
    const paths: Path[] = [];
    const loopedOver: Path[] = [];
    const start = this.#field(search, 2);
    for (let step = start; step < Math.min(search, start + MOST_SEARCHED); step++) {
      const kind = this.#field(step, 1) & ~CARRIED;
      if (kind === Step.join || kind === Step.search) continue;
      const path = this.#pathOf(step);
      if (loopedOver.some((collection) => startsWith(path, collection))) continue;
      const loops = (kind === Step.reach ? this.#field(step, 3) & ~CARRIED : kind) === Step.loop;
      if (loops) loopedOver.push(path.slice(0, -1));
      paths.push(loops ? path.slice(0, -1) : path);
    }
    return paths;
  }

  /** Where `member in collection` found its member, or null. */
  #keyOf(member: number, collection: number): Value {
    const sought = this.#reader.read(member);
    const pair = this.#reader
      .pairs(collection)
      .find(([, each]) => compareValues(this.#reader.read(each), sought) === 0);
    return pair ? this.#reader.read(pair[0]) : null;
  }

  #pathOf(step: number): Path {
    const kind = this.#field(step, 1) & ~CARRIED;
    const from = this.#paths.pathOf(this.#field(step, 2));
    if (kind === Step.reach) return from;
    const key =
      kind === Step.seek
        ? this.#keyOf(this.#field(step, 3), this.#field(step, 2))
        : this.#reader.read(this.#field(step, 3));
    const keys = kind === Step.get && Array.isArray(key) ? key : [key];
    return [...from, ...keys.filter((part) => typeof part === "string" || typeof part === "number")];
  }
}
