import type { CheckError, Report } from "../check/finding.js";
import { compareStrings } from "../engine/order.js";

/** The order of every run: results by namespace and file, rules by id, errors by place. Repeats are dropped. */
export function sortReport({ results, rules, errors, notices }: Report): Report {
  return {
    results: results.toSorted((a, b) => compareStrings(a.namespace, b.namespace) || compareStrings(a.file, b.file)),
    rules: sortedUnique(rules, (a, b) => compareStrings(a.id, b.id)),
    errors: sortedUnique(errors, compareErrors),
    notices: [...new Set(notices)],
  };
}

/** The report that one run over all the reports' files would have given. */
export function mergeReports(reports: readonly Report[]): Report {
  return sortReport({
    results: reports.flatMap(({ results }) => results),
    rules: reports.flatMap(({ rules }) => rules),
    errors: reports.flatMap(({ errors }) => errors),
    notices: reports.flatMap(({ notices }) => notices),
  });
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
