import type { Value } from "../../model/value.js";
import type { Namespace } from "../../policy/reporting.js";

/** Follows which rules of a built-in pack have had nothing to check, as the pack's own `idle` rule tells for each input. */
export class IdleRules {
  readonly entrypoints: string[];
  readonly #ids: string[];
  #idleSoFar: Set<string>;
  /** Most inputs give one of a few answers, and each is worked through once. */
  readonly #allIdle = new Map<string, boolean>();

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
    const answer = values.join(" ");
    if (!this.#allIdle.has(answer)) {
      const idle = new Set(answer.split(" "));
      for (const id of this.#idleSoFar) if (!idle.has(id)) this.#idleSoFar.delete(id);
      this.#allIdle.set(
        answer,
        this.#ids.every((id) => idle.has(id)),
      );
    }
    return this.#allIdle.get(answer) as boolean;
  }

  finish(): string[] {
    const idle = [...this.#idleSoFar];
    this.#idleSoFar = new Set(this.#ids);
    this.#allIdle.clear();
    return idle;
  }
}
