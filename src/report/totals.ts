import type { Finding, Level } from "../model/finding.js";
import type { Report, Result } from "../model/report.js";

export type LevelCounts = Record<Level, number>;

export interface Totals extends LevelCounts {
  passed: number;
  errors: number;
}

/** Gravest first. */
export const levels: readonly Level[] = ["failure", "warning", "dryrun", "exception", "skipped"];

export function noCounts(): LevelCounts {
  return { failure: 0, warning: 0, dryrun: 0, exception: 0, skipped: 0 };
}

/**
 * A result's findings, level by level in the given order. Formats never depend on how levels
 * interleave in `result.findings`, since JSON does not keep that.
 */
export function findingsAt(result: Result, wanted: readonly Level[] = levels): Finding[] {
  if (result.findings.length === 0) return [];
  return wanted.flatMap((level) => result.findings.filter((finding) => finding.level === level));
}

export function totalsOf({ results, errors }: Report): Totals {
  const totals = { ...noCounts(), passed: 0, errors: errors.length };
  for (const { successes, findings } of results) {
    totals.passed += successes;
    for (const { level } of findings) totals[level]++;
  }
  return totals;
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** conftest's summary, which wrappers parse. What conftest has no word for comes last, and only when present. */
export function summaryLine(totals: Totals, showSkipped = false): string {
  const tests = levels.reduce((sum, level) => sum + totals[level], totals.passed);
  return [
    counted(tests, "test"),
    `${totals.passed} passed`,
    counted(totals.warning, "warning"),
    counted(totals.failure, "failure"),
    counted(totals.exception, "exception"),
    ...(showSkipped ? [`${totals.skipped} skipped`] : []),
    ...(totals.dryrun > 0 ? [`${totals.dryrun} dryrun`] : []),
    ...(totals.errors > 0 ? [counted(totals.errors, "error")] : []),
  ].join(", ");
}

export function allFindings({ results }: Report, wanted: readonly Level[] = levels): Finding[] {
  return results.flatMap((result) => findingsAt(result, wanted));
}
