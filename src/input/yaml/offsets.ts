import { type Json, type Path, valueAt } from "../../model/value.js";

type Step = string | number;

/** Up to this many members, a search of the list is quicker than making an index. */
const MOST_SEARCHED = 512;

/** Where the members of each collection of one document are written. Kept only while locating. */
export class Offsets {
  /** Where the document's value begins. */
  root = 0;
  /** A collection, a step and an offset for each member, in the order that they were read. */
  readonly #members: (Json | Step)[] = [];
  readonly #index = new Map<Json | undefined, Map<Step, number>>();
  #indexed = 0;

  set(collection: Json, step: Step, offset: number): void {
    this.#members.push(collection, step, offset);
  }

  get(collection: Json | undefined, step: Step): number | undefined {
    const members = this.#members;
    if (members.length - this.#indexed > MOST_SEARCHED * 3) this.#extendIndex();
    for (let at = members.length - 3; at >= this.#indexed; at -= 3)
      if (members[at] === collection && members[at + 1] === step) return members[at + 2] as number;
    return this.#index.get(collection)?.get(step);
  }

  find(document: Json, path: Path): number {
    let value: Json | undefined = document;
    let found = this.root;
    for (const step of path) {
      const offset = this.get(value, step);
      if (offset === undefined) break;
      found = offset;
      value = valueAt(value, [step]);
    }
    return found;
  }

  #extendIndex(): void {
    const members = this.#members;
    for (; this.#indexed < members.length; this.#indexed += 3) {
      const [collection, step, offset] = members.slice(this.#indexed, this.#indexed + 3) as [Json, Step, number];
      this.#index.set(collection, (this.#index.get(collection) ?? new Map<Step, number>()).set(step, offset));
    }
  }
}
