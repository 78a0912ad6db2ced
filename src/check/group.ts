import { combine } from "../input/combine.js";
import type { InputFile } from "../model/document.js";
import { PolicycheckError, withPlace } from "../model/errors.js";
import { checkErrorOf, type Result } from "../model/report.js";
import { inputOf, type PolicyInput } from "./locate.js";
import type { RunRecord } from "./record.js";
import type { RuleSet } from "./rule-set.js";
import { type ConcealOptions, conceal } from "./secrets/conceal.js";
import { Waiving, type WaivingOptions } from "./waivers/waiving.js";

export interface InputOptions extends WaivingOptions, ConcealOptions {
  /** Gives policies all the documents as one input. */
  combine?: boolean | undefined;
  /** A run in which no rule is for any document gives a notice, not an error. */
  allowUnmatched?: boolean | undefined;
}

/** Whether no file can be checked until all have been read. */
export function needsAllFiles(ruleSets: readonly RuleSet[], options: InputOptions): boolean {
  return ruleSets.some((ruleSet) => ruleSet.prepare !== undefined || isTogether(ruleSet, options));
}

export function isTogether({ combines }: RuleSet, { combine }: InputOptions): boolean {
  return combines === "always" || (combines && combine === true);
}

/** Checks files that have been read, as one group, and adds to `record`. */
export function checkGroup(
  ruleSets: readonly RuleSet[],
  files: readonly InputFile[],
  options: InputOptions,
  record: RunRecord,
): void {
  const together = ruleSets.filter((ruleSet) => isTogether(ruleSet, options));
  const singly = ruleSets.filter((ruleSet) => !together.includes(ruleSet));
  const [firstResult, firstError] = [record.results.length, record.errors.length];
  const readsInput = !ruleSets.every(({ ignoresInput }) => ignoresInput);
  const waiving = new Waiving(files, options, record);
  for (const ruleSet of ruleSets) ruleSet.prepare?.(files.flatMap(({ documents }) => documents));
  for (const { documents, notices } of files) {
    record.notices.push(...notices);
    record.documents += documents[0]?.blank && readsInput ? 0 : documents.length;
    checkDocuments(singly, documents.map(inputOf), waiving, record);
  }
  if (together.length > 0 && files.some(({ documents }) => documents.length > 0)) {
    checkDocuments(together, [combine(files)], waiving, record);
  }
  waiving.finish();
  const said = { results: record.results.slice(firstResult), errors: record.errors.slice(firstError) };
  for (const source of conceal(said, files, options)) record.sources.push(source);
}

/** The inputs are one file's documents. What is found in them adds up to one result for each namespace. */
function checkDocuments(
  ruleSets: readonly RuleSet[],
  inputs: readonly PolicyInput[],
  waiving: Waiving,
  record: RunRecord,
): void {
  const results = new Map<string, Result>();
  for (const input of inputs) {
    const { document } = input;
    for (const ruleSet of ruleSets) {
      try {
        for (const { namespace, successes, violations, prints, traces } of ruleSet.check(document, record)) {
          const result = results.get(namespace) ?? { file: document.file, namespace, successes: 0, findings: [] };
          results.set(namespace, result);
          result.successes += successes;
          for (const violation of violations) result.findings.push(waiving.findingOf(violation, input));
          if (prints?.length) result.prints = (result.prints ?? []).concat(prints);
          if (traces?.length) result.traces = (result.traces ?? []).concat(traces);
        }
      } catch (error) {
        if (!(error instanceof PolicycheckError)) throw error;
        const place = { file: document.file, line: inputs.length > 1 ? document.locate([])?.line : undefined };
        const isAboutInput = error.name === "InputError" && error.file !== undefined;
        record.errors.push(isAboutInput ? checkErrorOf(error) : { ...place, message: withPlace(error.reason, error) });
      }
    }
  }
  record.results.push(...results.values());
}
