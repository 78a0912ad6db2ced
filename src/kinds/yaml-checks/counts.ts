import { isObject, type Json } from "../../model/value.js";
import type { Check } from "./read.js";

/**
 * Follows which documents the counts can do without. A limit from above needs every document that has a resource in
 * scope. A limit from below that some of the documents meet is met by all of them.
 */
export class SpareDocuments {
  readonly #spare = new WeakSet<object>();
  /** By check: how many more resources its counts want. */
  #wanted: number[] = [];

  constructor(private readonly checks: readonly Check[]) {
    this.reset();
  }

  /** `matched` gives the number of the document's resources that are in a check's scope. */
  note(document: Json, matched: (check: number) => number): void {
    let isNeeded = false;
    for (const [i, wanted] of this.#wanted.entries()) {
      if (wanted <= 0 || matched(i) === 0) continue;
      this.#wanted[i] = wanted - matched(i);
      isNeeded = true;
    }
    if (!isObject(document)) return;
    if (isNeeded) this.#spare.delete(document);
    else this.#spare.add(document);
  }

  /** A combined input without them. If that has too few of a resource, the whole input may still have enough. */
  removedFrom(combined: Json): Json[] {
    return (combined as { contents: Json }[]).filter(({ contents }) => !this.#spare.has(contents as object));
  }

  reset(): void {
    this.#wanted = this.checks.map(({ bounds }) =>
      Math.max(0, ...bounds.map(({ wrong, limit }) => (wrong === "greater" ? Infinity : (limit as number)))),
    );
  }
}
