import type { Value } from "../model/value.js";
import { type Clue, ClueReader } from "./clues.js";
import type { HeapReader } from "./heap-reader.js";
import { InputPaths } from "./input-paths.js";
import { CARRIED, NO_TRAIL, Step, Trails } from "./trails.js";
import { Witnesses } from "./witnesses.js";

export interface Explained {
  member: Value;
  /** In the order that they were read. */
  clues: Clue[];
}

type Probe = (a: number, b: number, c: number, d: number) => number;

/** Answers the probes of a module compiled with them (rewrite/probes.go), for one evaluation of one input at a time. */
export class Tracer {
  readonly #trails = new Trails();
  readonly #reader: HeapReader;
  /** By the address of the name. */
  readonly #probes = new Map<number, Probe>();
  #paths!: InputPaths;
  #witnesses!: Witnesses;
  /** For a member that a built-in has since moved to another collection. */
  readonly #lastAdded = new Map<number, number>();
  readonly #grouped = new Map<number, number>();

  constructor(reader: HeapReader) {
    this.#reader = reader;
  }

  /** The input lies from `input` up to `end`. */
  start(input: number, end: number): void {
    this.#trails.clear();
    this.#lastAdded.clear();
    this.#grouped.clear();
    this.#paths = new InputPaths(this.#reader, input, end);
    this.#witnesses = new Witnesses(this.#reader);
  }

  /** The handler of the probe whose name is the string at this address. */
  probe(name: number): Probe {
    let probe = this.#probes.get(name);
    if (probe === undefined) {
      probe = this.#probeNamed(this.#reader.read(name) as string);
      this.#probes.set(name, probe);
    }
    return probe;
  }

  /** A label is `<name>` or `<name>.carried`. */
  #probeNamed(label: string): Probe {
    const [name = "", carried] = label.split(".");
    const flag = carried ? CARRIED : 0;
    const trails = this.#trails;
    const probes: Record<string, Probe> = {
      enter: (identity) => {
        this.#witnesses.noteCall(identity);
        return NO_TRAIL;
      },
      held: (trail, identity) => {
        this.#witnesses.noteHeld(identity, trail);
        return trail;
      },
      called: (trail, identity) => this.#join(trail, flag, this.#witnesses.firstHeld(identity)),
      read: (trail, from, key, found) => this.#read(trail, Step.read | flag, from, key, found),
      step: (trail, from, key, found) => this.#read(trail, Step.loop | flag, from, key, found),
      get: (trail, from, key, found) => this.#read(trail, Step.get | flag, from, key, found),
      counted: (trail, collection) =>
        this.#join(trail, flag, this.#witnesses.firstMembers(collection)?.values().next().value, collection),
      sought: (trail, collection, member) => this.#seek(trail, flag, collection, member),
      grouped: (pairs, group) => this.#noteGroup(pairs, group),
      mark: () => trails.next,
      searched: (trail, start) => this.#search(trail, flag, start, 0),
      collected: (trail, start, collection) => this.#search(trail, flag, start, collection),
      added: (trail, collection, member) => this.#noteMember(trail, collection, member),
    };
    return probes[name] as Probe;
  }

  /** The members of a resulting collection, once for each way they were derived. Valid until the module's next evaluation. */
  explain(collection: number): Explained[] {
    const clueReader = new ClueReader(this.#trails, this.#witnesses, this.#reader, this.#paths);
    const choices = new Map<number, number>();
    return this.#witnesses
      .additions(collection)
      .map(([member, trail]) => ({ member: this.#reader.read(member), clues: clueReader.cluesOf({ trail, choices }) }));
  }

  #noteMember(trail: number, collection: number, member: number): number {
    this.#witnesses.noteMember(collection, member, trail);
    if (this.#paths.isMade(member)) this.#lastAdded.set(member, trail);
    return trail;
  }

  /** An indexed comprehension collects [key, member] pairs once, and then hands out groups of the members. */
  #noteGroup(pairs: number, group: number): number {
    for (const [pair, trail] of this.#witnesses.firstMembers(pairs) ?? []) {
      const [, member = 0] = this.#reader.pairs(pair >>> 0)[1] ?? [];
      this.#grouped.set(member | 0, trail);
    }
    for (const [, member] of this.#witnesses.firstMembers(group) ? [] : this.#reader.pairs(group >>> 0)) {
      this.#noteMember(this.#grouped.get(member | 0) ?? NO_TRAIL, group, member | 0);
    }
    return NO_TRAIL;
  }

  #search(trail: number, flag: number, start: number, collection: number): number {
    return start === this.#trails.next ? trail : this.#trails.add(trail, Step.search | flag, start, collection);
  }

  #seek(trail: number, flag: number, collection: number, member: number): number {
    if (this.#paths.holds(collection)) return this.#trails.add(trail, Step.seek | flag, collection, member);
    if (this.#witnesses.firstMembers(collection) === undefined) return trail;
    return this.#trails.add(trail, Step.match | flag, 0, collection, member);
  }

  #read(trail: number, kind: number, from: number, key: number, found: number): number {
    if (this.#paths.holds(from)) return this.#trails.add(trail, kind, from, key);
    if (found === 0) return trail;
    const flag = kind & CARRIED;
    const added = this.#witnesses.firstMembers(from)?.get(found);
    const joined =
      added === undefined
        ? this.#join(trail, flag, this.#lastAdded.get(found))
        : this.#join(trail, flag, added, from, found);
    return this.#paths.holds(found) ? this.#trails.add(joined, Step.reach | flag, found, kind) : joined;
  }

  #join(trail: number, flag: number, other: number | undefined, collection = 0, member = 0): number {
    if (other === undefined || other === NO_TRAIL) return trail;
    return this.#trails.add(trail, Step.join | flag, other, collection, member);
  }
}
