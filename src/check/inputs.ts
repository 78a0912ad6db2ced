import { combine } from "../input/combine.js";
import type { InputFile } from "../model/document.js";
import { PolicycheckError, withPlace } from "../model/errors.js";
import { checkErrorOf, type ReportDraft, type Result } from "../model/report.js";
import { type Subject, subjectOf } from "./locate.js";
import type { RuleSet } from "./rule-set.js";
import { type ConcealOptions, conceal } from "./secrets/conceal.js";
import type { MaskedSource } from "./secrets/frames.js";
import type { WaiverUse } from "./waivers/waiver.js";
import { Waiving, type WaivingOptions } from "./waivers/waiving.js";

export interface InputOptions extends WaivingOptions, ConcealOptions {
  /** Gives policies all the documents as one input. */
  combine?: boolean | undefined;
  /** A run in which no rule is for any document gives a notice, not an error. */
  allowUnmatched?: boolean | undefined;
}

/** A share of a run: what became of some of its files. */
export interface Outcome extends Pick<ReportDraft, "results" | "errors" | "notices"> {
  /** An empty file counts only for rules that do not look at it. */
  documents: number;
  waivers: WaiverUse;
  /** The files that findings point to, when `frames` asks for them. */
  sources: MaskedSource[];
}

export function emptyOutcome(): Outcome {
  const waivers = { used: [], tried: [], domains: [], inline: [] };
  return { results: [], errors: [], notices: [], documents: 0, waivers, sources: [] };
}

export function addOutcome(outcome: Outcome, part: Outcome): void {
  const append = (list: unknown[], more: readonly unknown[]): void => {
    for (const item of more) list.push(item);
  };
  for (const key of ["results", "errors", "notices", "sources"] as const) append(outcome[key], part[key]);
  for (const key of ["used", "tried", "domains", "inline"] as const) append(outcome.waivers[key], part.waivers[key]);
  outcome.documents += part.documents;
}

/** Whether no file can be checked until all have been read. */
export function needsAllFiles(ruleSets: readonly RuleSet[], options: InputOptions): boolean {
  return ruleSets.some((ruleSet) => ruleSet.prepare !== undefined || isTogether(ruleSet, options));
}

export function isTogether({ combines }: RuleSet, { combine }: InputOptions): boolean {
  return combines === "always" || (combines && combine === true);
}

/** Checks files that have been read, as one group, and adds to `outcome`. */
export function checkInputs(
  ruleSets: readonly RuleSet[],
  files: readonly InputFile[],
  options: InputOptions,
  outcome: Outcome,
): void {
  const together = ruleSets.filter((ruleSet) => isTogether(ruleSet, options));
  const singly = ruleSets.filter((ruleSet) => !together.includes(ruleSet));
  const [firstResult, firstError] = [outcome.results.length, outcome.errors.length];
  const readsInput = !ruleSets.every(({ ignoresInput }) => ignoresInput);
  const waiving = new Waiving(files, options, outcome);
  for (const ruleSet of ruleSets) ruleSet.prepare?.(files.flatMap(({ documents }) => documents));
  for (const { documents, notices } of files) {
    outcome.notices.push(...notices);
    outcome.documents += documents[0]?.blank && readsInput ? 0 : documents.length;
    checkSubjects(singly, documents.map(subjectOf), waiving, outcome);
  }
  if (together.length > 0 && files.some(({ documents }) => documents.length > 0)) {
    checkSubjects(together, [combine(files)], waiving, outcome);
  }
  waiving.finish();
  const said = { results: outcome.results.slice(firstResult), errors: outcome.errors.slice(firstError) };
  for (const source of conceal(said, files, options)) outcome.sources.push(source);
}

/** The subjects are of one file, whose verdicts add up to one result a namespace. */
function checkSubjects(
  ruleSets: readonly RuleSet[],
  subjects: readonly Subject[],
  waiving: Waiving,
  outcome: Outcome,
): void {
  const results = new Map<string, Result>();
  for (const subject of subjects) {
    const { document } = subject;
    for (const ruleSet of ruleSets) {
      try {
        for (const { namespace, successes, violations, prints, traces } of ruleSet.check(document, outcome)) {
          const result = results.get(namespace) ?? { file: document.file, namespace, successes: 0, findings: [] };
          results.set(namespace, result);
          result.successes += successes;
          for (const violation of violations) result.findings.push(waiving.findingOf(violation, subject));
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
