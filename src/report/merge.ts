import { groupBy } from "../model/collections.js";
import { type CheckError, type Report, sortReport } from "../model/report.js";

const mostMissing = 100;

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
    notices: [...new Set(reports.flatMap(({ notices }) => notices))],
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
