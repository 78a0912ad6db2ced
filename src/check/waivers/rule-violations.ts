import { groupBy } from "../../model/collections.js";
import type { Document, Origin } from "../../model/document.js";
import { EvaluationError } from "../../model/errors.js";
import type { Diagnostics } from "../../model/report.js";
import { isPackRule } from "../../policy/packs.js";
import { type Place, type PolicyInput, placesOf } from "../locate.js";
import type { RuleSet, Violation } from "../rule-set.js";
import { isWithin, keyOf, resourceKeyOf } from "./origins.js";
import { Retest, type RetestOptions, type Subject, type Traced } from "./retest.js";

/** What one rule id reported on one input, and the means to run it again. */
export class RuleViolations {
  #traced: Map<Violation, Traced> | undefined;

  constructor(
    readonly violations: readonly Violation[],
    readonly input: PolicyInput,
    private readonly ruleSet: RuleSet,
  ) {}

  trace(): Map<Violation, Traced> {
    this.#traced ??= new Map(
      this.violations.map((violation) => [
        violation,
        { violation, places: merged(placesOf(violation, this.input, { all: true })) },
      ]),
    );
    return this.#traced;
  }

  subjectOf(violation: Violation): Subject {
    return { violation, places: [...(this.trace().get(violation)?.places ?? [])] };
  }

  /** One retest for each rule definition, since what is taken away for one must not silence another. */
  retests(subjects: readonly Subject[], options: Pick<RetestOptions, "excused" | "suspectsAll">): Retest[] {
    const definitionsOf = ({ violation: { rule, definitions = [rule] } }: Subject): string =>
      definitions.map(({ file, line }) => `${file}:${line}`).join();
    return [...groupBy(subjects, definitionsOf).values()].map((batch) => {
      const { violation } = batch[0] as Subject;
      const own = new Set(batch.map((subject) => subject.violation));
      const others = [...this.trace().values()].filter((traced) => !own.has(traced.violation));
      const rerun = violation.rerun ?? ((document: Document) => this.#checkAgain(document, violation));
      return new Retest(batch, { ...options, input: this.input, rerun, others });
    });
  }

  #checkAgain(document: Document, { rule }: Violation): Violation[] {
    const diagnostics: Diagnostics = { errors: [], notices: [], unchecked: [] };
    const results = this.ruleSet.check(document, diagnostics, true);
    if (diagnostics.errors[0]) throw new EvaluationError(diagnostics.errors[0].message);
    return results.flatMap(({ violations }) => violations).filter((violation) => violation.rule.id === rule.id);
  }
}

/**
 * Whether a retest without `excused` could only confirm what the trace says of a place. That is so when the rule's own
 * body read everything, since the trace then has each way in which it held, or when all else lies inside the excused resource.
 */
export function needsNoRetest({ rule }: Violation, { indirect }: Place, excused: Origin): boolean {
  if (indirect?.length === 0) return true;
  if (keyOf(excused) !== resourceKeyOf(excused)) return false;
  // The packs report each resource by itself.
  return (
    indirect?.every((read) => isWithin(excused, read) && read.path.length > excused.path.length) ?? isPackRule(rule)
  );
}

/** Each place once, with all that was read on the ways to it. */
function merged(places: Place[]): Place[] {
  if (places.length < 2) return places;
  return [...groupBy(places, keyOf).values()].map((alike) => ({
    ...(alike[0] as Place),
    indirect: alike.every(({ indirect }) => indirect) ? alike.flatMap(({ indirect = [] }) => indirect) : undefined,
  }));
}
