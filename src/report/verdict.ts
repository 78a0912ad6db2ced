import type { Level } from "../model/finding.js";
import type { Report } from "../model/report.js";
import type { RuleTally } from "./breakdown.js";
import type { FormatOptions } from "./options.js";
import { counted, type LevelCounts, levels, totalsOf } from "./totals.js";

/** A run in a few words, for the formats that people read. */
export interface Verdict {
  status: "incomplete" | "failure" | "warning" | "passed";
  /** `Failed` */
  title: string;
  /** `1 error`, `3 failures`, `9 of 12 rules passed`, `5 files checked` */
  facts: string[];
}

const levelNouns: Record<Level, string> = {
  failure: "failure",
  warning: "warning",
  dryrun: "dry-run finding",
  exception: "exception",
  skipped: "skipped test",
};

export const levelHeadings: Record<Level, string> = {
  failure: "Failures",
  warning: "Warnings",
  dryrun: "Dry run",
  exception: "Exceptions",
  skipped: "Skipped",
};

export function verdictOf(report: Report, rules: readonly RuleTally[], { verify }: FormatOptions): Verdict {
  const totals = totalsOf(report);
  const facts = [
    ...(totals.errors > 0 ? [counted(totals.errors, "error")] : []),
    ...countPhrases(totals),
    ...(verify ? [`${counted(totals.passed, "test")} passed`] : coverage(report, rules)),
  ];
  if (totals.errors > 0) return { status: "incomplete", title: "Could not check everything", facts };
  if (report.results.length === 0) return { status: "incomplete", title: "Nothing was checked", facts };
  if (totals.failure > 0) return { status: "failure", title: "Failed", facts };
  if (totals.warning > 0) return { status: "warning", title: "Passed with warnings", facts };
  if (rules.length > 0 && applied(rules).length === 0) return { status: "warning", title: "No rule applied", facts };
  return { status: "passed", title: "Passed", facts };
}

/** `3 failures`, `1 warning`: the levels that have findings. */
export function countPhrases(counts: LevelCounts): string[] {
  return levelsIn(counts).map((level) => counted(counts[level], levelNouns[level]));
}

export function levelsIn(counts: LevelCounts): Level[] {
  return levels.filter((level) => counts[level] > 0);
}

/** No finding counts against the rule: any that it has are excepted. */
export function isSatisfied({ status }: RuleTally): boolean {
  return status === "passed" || status === "exception";
}

/** A rule that applied to no resource has neither passed nor failed. */
export function applied(rules: readonly RuleTally[]): RuleTally[] {
  return rules.filter(({ status }) => status !== "idle");
}

/** conftest's JSON does not list the rules that ran, nor does a combined result list its files. */
function coverage({ results, rules: listed, errors }: Report, rules: readonly RuleTally[]): string[] {
  const files = new Set(results.map(({ file }) => file));
  const known = listed.length > 0 && errors.length === 0 && results.length > 0;
  const judged = applied(rules).length;
  return [
    ...(known && judged > 0 ? [`${rules.filter(isSatisfied).length} of ${counted(judged, "rule")} passed`] : []),
    ...(judged < rules.length ? [`${counted(rules.length - judged, "rule")} matched nothing`] : []),
    ...(files.has("Combined") ? [] : [`${counted(files.size, "file")} checked`]),
  ];
}
