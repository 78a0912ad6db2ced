import { infrastructureIn } from "../domains/domains.js";
import { combine } from "../input/combine.js";
import type { Unchecked } from "../model/account.js";
import type { Document, InputFile } from "../model/document.js";
import { PolicycheckError, withPlace } from "../model/errors.js";
import { checkErrorOf, type Result } from "../model/report.js";
import { type FileRecord, noteGaps, placeIn, unmatchedEntry } from "./account.js";
import { inputOf, type PolicyInput } from "./locate.js";
import type { RunRecord } from "./record.js";
import type { RuleSet } from "./rule-set.js";
import { type ConcealOptions, conceal } from "./secrets/conceal.js";
import { domainsOf, type TriageOptions } from "./triage.js";
import { Waiving, type WaivingOptions } from "./waivers/waiving.js";

export interface InputOptions
  extends WaivingOptions,
    ConcealOptions,
    Pick<TriageOptions, "named">,
    Pick<RuleSet, "admitsUnmatched"> {
  /** Gives policies all the documents as one input. */
  combine?: boolean | undefined;
  /** A run in which no rule is for any document gives a notice, not an error. */
  allowUnmatched?: boolean | undefined;
  failOnUnchecked?: boolean | undefined;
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
  const admitsUnmatched = [options, ...ruleSets].some((each) => each.admitsUnmatched);
  const waiving = new Waiving(files, ruleSets, options, record);
  for (const ruleSet of ruleSets) ruleSet.prepare?.(files.flatMap(({ documents }) => documents));
  const fileRecords = files.map(({ path, documents, notices, forLookup }): FileRecord => {
    record.notices.push(...notices);
    const [errors, results] = [record.errors.length, record.results.length];
    const named = options.named?.has(path) ?? false;
    for (const document of documents) noteGaps(document, ruleSets, { named, cwd: options.cwd }, record);
    const ran = checkDocuments(singly, documents.map(inputOf), waiving, record);
    const unmatched = documents.filter(
      (document, i) => !ran[i] && !together.some((ruleSet) => isFor(ruleSet, document)),
    );
    // Rules pass an empty file, but a tool that failed upstream leaves one too, so it counts only if they do not read it.
    const isEmpty =
      documents[0]?.blank && readsInput && record.results.slice(results).every(({ findings }) => !findings[0]);
    const checked =
      !isEmpty && (unmatched.length < documents.length || (admitsUnmatched && record.results.length > results));
    return {
      file: path,
      checked,
      failed: record.errors.length > errors,
      unmatched: forLookup ? [] : unmatched.flatMap(unmatchedEntries),
    };
  });
  if (together.length > 0 && files.some(({ documents }) => documents.length > 0)) {
    const errors = record.errors.length;
    checkDocuments(together, [combine(files)], waiving, record);
    for (const each of fileRecords) each.failed ||= record.errors.length > errors;
  }
  for (const each of fileRecords) record.files.push(each);
  waiving.finish();
  const said = { results: record.results.slice(firstResult), errors: record.errors.slice(firstError) };
  for (const source of conceal(said, files, options)) record.sources.push(source);
}

/**
 * The inputs are one file's documents. What is found in them adds up to one result for each namespace.
 * Gives, for each input, whether a rule that is for it ran or failed.
 */
function checkDocuments(
  ruleSets: readonly RuleSet[],
  inputs: readonly PolicyInput[],
  waiving: Waiving,
  record: RunRecord,
): boolean[] {
  const results = new Map<string, Result>();
  const ran = inputs.map((input) => {
    const { document } = input;
    const errors = record.errors.length;
    let matched = false;
    for (const ruleSet of ruleSets) {
      try {
        for (const { namespace, successes, violations, prints, traces, unmatched } of ruleSet.check(document, record)) {
          matched ||= !unmatched;
          const result = results.get(namespace) ?? { file: document.file, namespace, successes: 0, findings: [] };
          results.set(namespace, result);
          result.successes += successes;
          for (const finding of waiving.findingsOf(violations, input, ruleSet)) result.findings.push(finding);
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
    return matched || record.errors.length > errors;
  });
  record.results.push(...results.values());
  return ran;
}

function isFor(ruleSet: RuleSet, document: Document): boolean {
  return domainsOf([ruleSet])?.some((domain) => domain.identify(document)) ?? true;
}

function unmatchedEntries(document: Document): Unchecked[] {
  const found = infrastructureIn(document);
  return found ? [unmatchedEntry(found, placeIn(document, []))] : [];
}
