import type { Place, PolicycheckError } from "./errors.js";
import type { Finding } from "./finding.js";
import { compareStrings } from "./order.js";
import type { Rule } from "./rule.js";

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

export interface Report {
  results: Result[];
  /** Every rule that ran, whether or not it found anything: one entry an id. */
  rules: Rule[];
  /** The ids of the YAML checks and constraints among them that applied to no resource. Absent when there are none. */
  idle?: string[] | undefined;
  errors: CheckError[];
  notices: string[];
  /** Present when the run checked only its share of the files. `index` counts from 1. */
  shard?: { index: number; count: number } | undefined;
}

export function checkErrorOf({ reason, file, line, column }: PolicycheckError): CheckError {
  return { message: reason, file, line, column };
}

/** The order of every run: results by namespace and file, rules by id, errors by place. Repeats are dropped. */
export function sortReport({ results, rules, idle, errors, notices, ...rest }: Report): Report {
  return {
    ...rest,
    ...(idle?.length && { idle: sortedUnique(idle, compareStrings) }),
    results: results.toSorted((a, b) => compareStrings(a.namespace, b.namespace) || compareStrings(a.file, b.file)),
    rules: sortedUnique(rules, (a, b) => compareStrings(a.id, b.id)),
    errors: sortedUnique(errors, compareErrors),
    notices: [...new Set(notices)],
  };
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
