import { renderRego } from "../model/render.js";
import type { HeapReader } from "./heap-reader.js";

/** Remembers every trail on which a function held or a member joined a collection, since Rego keeps one result of many. */
export class Witnesses {
  /** By collection and then by member, the trail on which the member first joined. */
  readonly #members = new Map<number, Map<number, number>>();
  readonly #repeats = new Map<number, [member: number, trail: number][]>();
  readonly #byValue = new Map<number, Map<string, number[]>>();
  readonly #merged = new Map<number, boolean>();
  /** By function, the trail on which its latest call first held. */
  readonly #held = new Map<number, number>();
  /** By such a first trail, the other trails on which the same call held. */
  readonly #alsoHeld = new Map<number, number[]>();

  constructor(private readonly reader: HeapReader) {}

  noteCall(identity: number): void {
    this.#held.delete(identity);
  }

  noteHeld(identity: number, trail: number): void {
    const first = this.#held.get(identity);
    if (first === undefined) this.#held.set(identity, trail);
    else if (first !== trail && !this.#alsoHeld.get(first)?.push(trail)) this.#alsoHeld.set(first, [trail]);
  }

  noteMember(collection: number, member: number, trail: number): void {
    let members = this.#members.get(collection);
    if (members === undefined) {
      members = new Map();
      this.#members.set(collection, members);
    }
    if (!members.has(member)) members.set(member, trail);
    else if (!this.#repeats.get(collection)?.push([member, trail])) this.#repeats.set(collection, [[member, trail]]);
  }

  firstHeld(identity: number): number | undefined {
    return this.#held.get(identity);
  }

  alsoHeld(first: number): readonly number[] {
    return this.#alsoHeld.get(first) ?? [];
  }

  firstMembers(collection: number): ReadonlyMap<number, number> | undefined {
    return this.#members.get(collection | 0);
  }

  /** Each member with its trail, once for each time that it was added. */
  additions(collection: number): [member: number, trail: number][] {
    return [...(this.firstMembers(collection) ?? []), ...(this.#repeats.get(collection | 0) ?? [])];
  }

  /** Whether the collection has fewer members than were added to it, as a set has when some were equal. */
  mergedAny(collection: number): boolean {
    const merged =
      this.#merged.get(collection) ?? this.additions(collection).length > this.reader.pairs(collection).length;
    this.#merged.set(collection, merged);
    return merged;
  }

  /** The trails on which a value that equals `member` was added. */
  trailsOf(collection: number, member: number): readonly number[] {
    const textOf = (address: number): string => renderRego([this.reader.read(address >>> 0)]);
    let byValue = this.#byValue.get(collection);
    if (byValue === undefined) {
      byValue = new Map();
      for (const [added, trail] of this.additions(collection)) {
        const text = textOf(added);
        if (!byValue.get(text)?.push(trail)) byValue.set(text, [trail]);
      }
      this.#byValue.set(collection, byValue);
    }
    return byValue.get(textOf(member)) ?? [];
  }
}
