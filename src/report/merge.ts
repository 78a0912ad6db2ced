import type { CheckError, Report } from "../check/finding.js";
import { compareStrings } from "../engine/order.js";
import { groupBy } from "./totals.js";

const mostMissing = 100;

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

/** The report that one run over all the reports' files would have given. A lone report keeps its order. */
export function mergeReports(reports: readonly Report[]): Report {
  const [only, second] = reports;
  if (only !== undefined && second === undefined) {
    const { index = 1, count = 1 } = only.shard ?? {};
    return count > 1 ? { ...only, notices: [...only.notices, `this is only shard ${index}/${count} of a run`] } : only;
  }
  const isBlank = reports.every(({ results, errors, shard }) => shard && results.length + errors.length === 0);
  const blankErrors = isBlank ? [{ message: "nothing was checked: no shard has a result" }] : [];
  return sortReport({
    results: reports.flatMap(({ results }) => results),
    rules: reports.flatMap(({ rules }) => rules),
    idle: idleInAll(reports),
    errors: reports.flatMap(({ errors }) => errors).concat(shardErrors(reports), blankErrors),
    notices: reports.flatMap(({ notices }) => notices),
  });
}

function idleInAll(reports: readonly Report[]): string[] {
  const ids = ({ rules, idle }: Report): string[] => rules.map(({ id }) => id).filter((id) => !idle?.includes(id));
  const busy = new Set(reports.flatMap(ids));
  return reports.flatMap(({ idle = [] }) => idle).filter((id) => !busy.has(id));
}

/** Without these, a CI job that never delivered its shard would make the merged report pass. */
function shardErrors(reports: readonly Report[]): CheckError[] {
  const runs = groupBy(
    reports.flatMap(({ shard }) => shard ?? []),
    ({ count }) => count,
  );
  return [...runs].flatMap(([count, shards]) => {
    const given = groupBy(shards, ({ index }) => index);
    // Several runs may be merged, each cut into the same number of shards.
    const copies = Math.max(...[...given.values()].map(({ length }) => length));
    const missing: number[] = [];
    for (let index = 1; index <= count && missing.length < mostMissing; index++) {
      if ((given.get(index)?.length ?? 0) < copies) missing.push(index);
    }
    const cause = copies > 1 ? ", or another shard was given twice" : "";
    return missing.map((index) => ({ message: `shard ${index}/${count} is missing from the merged reports${cause}` }));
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
