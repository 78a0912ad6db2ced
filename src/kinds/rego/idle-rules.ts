import { RegoSet, type Value } from "../../model/value.js";
import type { Namespace } from "../../policy/reporting.js";

/** Follows which rules of a built-in pack have had nothing to check, as the pack's own `idle` rule tells for each input. */
export class IdleRules {
  readonly entrypoints: string[];
  readonly #ids: string[];
  #idleSoFar: Set<string>;

  constructor(namespaces: readonly Namespace[]) {
    const packs = namespaces.filter(({ idle }) => idle !== undefined);
    this.entrypoints = packs.map(({ idle }) => idle as string);
    this.#ids = [
      ...new Set(packs.flatMap(({ rules }) => rules.flatMap(({ parts }) => parts.map(({ rule }) => rule.id)))),
    ];
    this.#idleSoFar = new Set(this.#ids);
  }

  /** Takes the values of `entrypoints` for one input, and tells whether every rule was idle on it. */
  note(values: readonly (Value | undefined)[]): boolean {
    if (values.length === 0) return false;
    const idle = new Set<Value>();
    for (const value of values) if (value instanceof RegoSet) for (const id of value.members) idle.add(id);
    for (const id of this.#idleSoFar) if (!idle.has(id)) this.#idleSoFar.delete(id);
    return this.#ids.every((id) => idle.has(id));
  }

  finish(): string[] {
    const idle = [...this.#idleSoFar];
    this.#idleSoFar = new Set(this.#ids);
    return idle;
  }
}
