import { PolicycheckError, withPlace } from "../errors.js";
import { combine } from "../input/combine.js";
import type { InputFile } from "../input/document.js";
import type { CheckError, Report, Result } from "./finding.js";
import { type LocateOptions, located, type Subject, subjectOf, unlocated } from "./locate.js";
import type { RuleSet } from "./rule-set.js";

export interface InputOptions extends LocateOptions {
  /** Gives policies all the documents as one input. */
  combine?: boolean | undefined;
  /** `false` leaves lines and resources out of findings, which saves evaluating failing documents twice. */
  locate?: boolean | undefined;
}

/** A share of a run: what became of some of its files. */
export interface Outcome extends Pick<Report, "results" | "errors" | "notices"> {
  documents: number;
}

export function emptyOutcome(): Outcome {
  return { results: [], errors: [], notices: [], documents: 0 };
}

/** Whether no file can be checked until all have been read. */
export function needsAllFiles(ruleSets: readonly RuleSet[], options: InputOptions): boolean {
  return ruleSets.some((ruleSet) => ruleSet.prepare !== undefined || (ruleSet.combines && options.combine));
}

/** Checks files that have been read, as one group, and adds to `outcome`. */
export function checkInputs(
  ruleSets: readonly RuleSet[],
  files: readonly InputFile[],
  options: InputOptions,
  outcome: Outcome,
): void {
  const together = ruleSets.filter(({ combines }) => combines && options.combine);
  const singly = ruleSets.filter((ruleSet) => !together.includes(ruleSet));
  for (const ruleSet of ruleSets) ruleSet.prepare?.(files.flatMap(({ documents }) => documents));
  for (const { documents, notices } of files) {
    outcome.notices.push(...notices);
    outcome.documents += documents.length;
    checkSubjects(singly, documents.map(subjectOf), options, outcome);
  }
  if (together.length > 0 && files.some(({ documents }) => documents.length > 0)) {
    checkSubjects(together, [combine(files)], options, outcome);
  }
}

/** The subjects are of one file, whose verdicts add up to one result a namespace. */
function checkSubjects(
  ruleSets: readonly RuleSet[],
  subjects: readonly Subject[],
  options: InputOptions,
  outcome: Outcome,
): void {
  const results = new Map<string, Result>();
  const toFinding = options.locate === false ? unlocated : located;
  for (const subject of subjects) {
    const { document } = subject;
    for (const ruleSet of ruleSets) {
      try {
        for (const { namespace, successes, violations, prints, traces } of ruleSet.check(document, outcome)) {
          const result = results.get(namespace) ?? { file: document.file, namespace, successes: 0, findings: [] };
          results.set(namespace, result);
          result.successes += successes;
          for (const violation of violations) result.findings.push(toFinding(violation, subject, options));
          if (prints?.length) result.prints = (result.prints ?? []).concat(prints);
          if (traces?.length) result.traces = (result.traces ?? []).concat(traces);
        }
      } catch (error) {
        if (!(error instanceof PolicycheckError)) throw error;
        const place = { file: document.file, line: subjects.length > 1 ? document.locate([])?.line : undefined };
        const isAboutInput = error.name === "InputError" && error.file !== undefined;
        outcome.errors.push(isAboutInput ? checkErrorOf(error) : { ...place, message: withPlace(error.reason, error) });
      }
    }
  }
  outcome.results.push(...results.values());
}

export function checkErrorOf({ reason, file, line, column }: PolicycheckError): CheckError {
  return { message: reason, file, line, column };
}
