import { type Account, compareUnchecked, type Unchecked, uncheckedNotices } from "./account.js";
import type { Place, PolicycheckError } from "./errors.js";
import type { Finding } from "./finding.js";
import { type Notice, noticeTexts } from "./notice.js";
import { compareStrings } from "./order.js";
import type { Rule } from "./rule.js";
import type { Unused } from "./unused.js";

/** One namespace's verdict on one file. */
export interface Result {
  /** `-` for standard input, and `Combined` when files are checked together. */
  file: string;
  namespace: string;
  /** Counted as conftest counts them. */
  successes: number;
  findings: Finding[];
  /** Output of `print`, each as `file:line: text`. */
  prints?: string[] | undefined;
  traces?: { query: string; passed: boolean; lines: string[] }[] | undefined;
  /** The test's name, in a report from `verify`. */
  test?: string | undefined;
}

/** Something that could not be checked. One is enough to make the run exit 3. */
export interface CheckError extends Place {
  message: string;
}

/** One of the parts into which `--shard` splits a run. `index` counts from 1. */
export interface Shard {
  index: number;
  count: number;
}

/** What a merge needs to prove that the shards cover the whole run, and to give that run's verdict and notices. */
export interface ShardOfRun extends Shard {
  /** A digest of the policies and their data. Shards belong together only if they have the same one. */
  policies?: string | undefined;
  /** The files that this shard accounted for, by their paths from the working folder. */
  files?: string[] | undefined;
  /** The files that it found and left to the other shards. */
  left?: string[] | undefined;
  unused?: Unused | undefined;
  allowUnmatched?: boolean | undefined;
}

export interface Report {
  results: Result[];
  /** Every rule that ran, whether or not it found anything: one entry an id. */
  rules: Rule[];
  /** The ids of those that had nothing to check. Absent when there are none. */
  idle?: string[] | undefined;
  /** The ids of the rules that the `rules` setting turned off. Absent when there are none. */
  off?: string[] | undefined;
  errors: CheckError[];
  /** Infrastructure that no rule read. Absent when there is none. `notices` sums it up too. */
  unchecked?: Unchecked[] | undefined;
  /** What became of each file. A report from `verify`, from conftest or from release 0.1 has none. */
  account?: Account | undefined;
  notices: string[];
  /** Present when the run checked only its share of the files. */
  shard?: ShardOfRun | undefined;
}

export function checkErrorOf({ reason, file, line, column }: PolicycheckError): CheckError {
  return { message: reason, file, line, column };
}

/** A report inside the program, where notices still have their codes. */
export interface ReportDraft extends Omit<Report, "notices"> {
  notices: Notice[];
}

export function publishedReport(draft: ReportDraft): Report {
  return { ...draft, notices: [...noticeTexts(draft.notices), ...uncheckedNotices(draft.unchecked)] };
}

/** Collects what a step has to say beside its results, such as that one item of a List could not be checked. */
export interface Diagnostics extends Pick<ReportDraft, "errors" | "notices"> {
  unchecked: Unchecked[];
}

/** The order of every run: results by namespace and file, rules by id, errors by place. Repeats are dropped. */
export function sortReport<Sorted extends Omit<Report, "notices">>(report: Sorted): Sorted {
  const { results, rules, idle, off, errors, unchecked, ...rest } = report;
  return {
    ...rest,
    ...(idle?.length && { idle: sortedUnique(idle, compareStrings) }),
    ...(off?.length && { off: sortedUnique(off, compareStrings) }),
    results: results.toSorted((a, b) => compareStrings(a.namespace, b.namespace) || compareStrings(a.file, b.file)),
    rules: sortedUnique(rules, (a, b) => compareStrings(a.id, b.id)),
    errors: sortedUnique(errors, compareErrors),
    ...(unchecked?.length && { unchecked: sortedUnique(unchecked, compareUnchecked) }),
  } as Sorted;
}

function compareErrors(a: CheckError, b: CheckError): number {
  return (
    compareStrings(a.file ?? "", b.file ?? "") ||
    (a.line ?? 0) - (b.line ?? 0) ||
    (a.column ?? 0) - (b.column ?? 0) ||
    compareStrings(a.message, b.message)
  );
}

function sortedUnique<Item>(items: readonly Item[], compare: (a: Item, b: Item) => number): Item[] {
  return items.toSorted(compare).filter((item, i, sorted) => i === 0 || compare(sorted[i - 1] as Item, item) !== 0);
}
