import type { Notice } from "../../model/notice.js";
import { valueAt } from "../../model/value.js";
import type { Check } from "./read.js";

/** Follows which of the checks' fields no resource has had. A misspelt field reads as not set, which most conditions let pass. */
export class UnseenFields {
  /** By check: the indexes of the conditions whose field has not been seen, once the check has had a resource in scope. */
  readonly #unseen = new Map<Check, number[]>();
  #open: number[] | undefined;

  constructor(private readonly checks: readonly Check[]) {}

  /** The indexes of the checks that have a field which has not been seen yet. */
  get open(): number[] {
    this.#open ??= this.checks.flatMap((check, i) => (this.#unseenOf(check).length > 0 ? i : []));
    return this.#open;
  }

  /** For a check that had resources in scope: whether one of them has the field of each condition. */
  note(check: Check, found: readonly boolean[]): void {
    const unseen = this.#unseenOf(check).filter((n) => !found[n]);
    this.#unseen.set(check, unseen);
    if (unseen.length === 0) this.#open = undefined;
  }

  #unseenOf(check: Check): number[] {
    return this.#unseen.get(check) ?? check.conditions.map((_, n) => n);
  }

  finish(): Notice[] {
    const notices = [...this.#unseen].flatMap(([{ rule, conditions }, unseen]) =>
      unseen.map((n) => {
        const field = valueAt(conditions[n], ["field", "label"]);
        return {
          code: "unseen-field",
          message: `no resource in the scope of "${rule.title}" has the field ${field}; is it misspelt?`,
          plural: "fields are in no resource of their check's scope, and may be misspelt",
          label: `${field} (${rule.id})`,
          file: rule.file,
          line: rule.line,
          rule: rule.id,
        };
      }),
    );
    this.#unseen.clear();
    this.#open = undefined;
    return notices;
  }
}
