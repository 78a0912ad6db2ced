import type { Level } from "../model/finding.js";
import type { Report } from "../model/report.js";
import { type Status, statusOf } from "../model/verdict.js";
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

const headlines: Record<Status, Omit<Verdict, "facts">> = {
  error: { status: "incomplete", title: "Could not check everything" },
  failure: { status: "failure", title: "Failed" },
  empty: { status: "incomplete", title: "Nothing was checked" },
  partial: { status: "warning", title: "No failures in this shard" },
  unchecked: { status: "warning", title: "Passed, but not everything was checked" },
  warning: { status: "warning", title: "Passed with warnings" },
  idle: { status: "warning", title: "No rule applied" },
  passed: { status: "passed", title: "Passed" },
};

export function verdictOf(report: Report, rules: readonly RuleTally[], { verify }: FormatOptions): Verdict {
  const totals = totalsOf(report);
  const facts = [
    ...shardFacts(report),
    ...(totals.errors > 0 ? [counted(totals.errors, "error")] : []),
    ...countPhrases(totals),
    ...(verify ? [`${counted(totals.passed, "test")} passed`] : [...ruleFacts(report, rules), ...fileFacts(report)]),
  ];
  return { ...headlines[statusOf(report)], facts };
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

function shardFacts({ shard }: Report): string[] {
  if (shard === undefined || shard.count === 1) return [];
  const { index, count } = shard;
  const others = count === 2 ? `shard ${3 - index}/2` : `the other ${count - 1} shards`;
  return [`shard ${index}/${count}, without ${others}`];
}

/** conftest's JSON does not list the rules that ran. */
function ruleFacts({ results, rules: listed, off = [], errors }: Report, rules: readonly RuleTally[]): string[] {
  const known = listed.length > 0 && errors.length === 0 && results.length > 0;
  const judged = applied(rules).length;
  return [
    ...(known && judged > 0 ? [`${rules.filter(isSatisfied).length} of ${counted(judged, "rule")} passed`] : []),
    ...(judged < rules.length ? [`${counted(rules.length - judged, "rule")} matched nothing`] : []),
    ...(off.length > 0 ? [`${counted(off.length, "rule")} turned off`] : []),
  ];
}

/** Without an account only the results tell, and a combined result does not list its files. */
function fileFacts({ results, account }: Report): string[] {
  if (account === undefined) {
    const files = new Set(results.map(({ file }) => file));
    return files.has("Combined") ? [] : [`${counted(files.size, "file")} checked`];
  }
  const { checked, unchecked, unrelated } = account;
  return [
    `${counted(checked.length, "file")} checked`,
    ...(unchecked.length > 0 ? [`${unchecked.length} not fully checked`] : []),
    ...(unrelated.length > 0 ? [`${unrelated.length} unrelated`] : []),
  ];
}
