import { type Json, type Path, valueAt } from "../../model/value.js";

/** Where the members of each collection of one document are written. Kept only while locating. */
export class Offsets {
  /** Where the document's value begins. */
  root = 0;
  private readonly collections = new Map<Json | undefined, Map<string | number, number>>();

  set(collection: Json, step: string | number, offset: number): void {
    const members = this.collections.get(collection) ?? new Map<string | number, number>();
    this.collections.set(collection, members.set(step, offset));
  }

  get(collection: Json | undefined, step: string | number): number | undefined {
    return this.collections.get(collection)?.get(step);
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
}
