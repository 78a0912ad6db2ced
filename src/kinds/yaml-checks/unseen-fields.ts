import type { Notice } from "../../model/notice.js";
import { valueAt } from "../../model/value.js";
import type { Check } from "./read.js";

/** Follows which of the checks' fields no resource has had. A misspelt field reads as not set, which most conditions let pass. */
export class UnseenFields {
  /** By check: the indexes of the conditions whose field has not been seen, once the check has had a resource in scope. */
  readonly #unseen = new Map<Check, number[]>();

  constructor(private readonly checks: readonly Check[]) {}

  /** `fieldsFound` evaluates again, so it is called only while it can tell something new. */
  note(tallies: readonly { matched: number; findings: readonly unknown[] }[], fieldsFound: () => boolean[][]): void {
    let found: boolean[][] | undefined;
    for (const [i, check] of this.checks.entries()) {
      const { matched = 0, findings = [] } = tallies[i] ?? {};
      // A check that reports something is seen to work, and its message names the field.
      if (findings.length > 0) this.#unseen.set(check, []);
      const unseen = this.#unseen.get(check) ?? check.conditions.map((_, n) => n);
      if (matched === 0 || unseen.length === 0) continue;
      found ??= fieldsFound();
      this.#unseen.set(
        check,
        unseen.filter((n) => !found?.[i]?.[n]),
      );
    }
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
    return notices;
  }
}
