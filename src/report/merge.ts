import { type Account, accountOf, statesIn, uncheckedNotices } from "../model/account.js";
import { groupBy } from "../model/collections.js";
import {
  type CheckError,
  publishedReport,
  type Report,
  type ReportDraft,
  type ShardOfRun,
  sortReport,
} from "../model/report.js";
import { refuseEmptyRun } from "../model/verdict.js";

const mostMissing = 100;
const OTHER_FILES = "it split other files or rules; give every shard the same paths and policies";

/** The report that one run over all the reports' files would have given. A lone report keeps its order. */
export function mergeReports(reports: readonly Report[]): Report {
  const [only, second] = reports;
  if (only !== undefined && second === undefined) {
    const { index = 1, count = 1 } = only.shard ?? {};
    const notices = count > 1 ? [`this is only shard ${index}/${count} of a run`] : [];
    return { ...only, notices: [...notices, ...uncheckedNotices(only.unchecked)] };
  }
  const merged = sortReport<ReportDraft>({
    results: reports.flatMap(({ results }) => results),
    rules: reports.flatMap(({ rules }) => rules),
    idle: idleInAll(reports),
    errors: reports.flatMap(({ errors }) => errors).concat(shardErrors(reports)),
    unchecked: reports.flatMap(({ unchecked = [] }) => unchecked),
    account: mergedAccount(reports),
    notices: [],
  });
  // A report that is no shard has had its own verdict on whether anything was checked.
  if (!reports.every(({ shard }) => shard)) return publishedReport(merged);
  return publishedReport(
    refuseEmptyRun(
      merged,
      reports.every(({ shard }) => shard?.allowUnmatched),
    ),
  );
}

/** Undefined unless every report has an account, since a partial one would understate the run. */
function mergedAccount(reports: readonly Report[]): Account | undefined {
  const accounts = reports.flatMap(({ account }) => account ?? []);
  if (accounts.length < reports.length) return undefined;
  return accountOf(
    accounts.flatMap(statesIn),
    accounts.some(({ anyChecked }) => anyChecked),
  );
}

function idleInAll(reports: readonly Report[]): string[] {
  const ids = ({ rules, idle }: Report): string[] => rules.map(({ id }) => id).filter((id) => !idle?.includes(id));
  const busy = new Set(reports.flatMap(ids));
  return reports.flatMap(({ idle = [] }) => idle).filter((id) => !busy.has(id));
}

/** Without these, a CI job that never delivered its shard, or split other files, would make the merged report pass. */
function shardErrors(reports: readonly Report[]): CheckError[] {
  const runs = [
    ...groupBy(
      reports.filter(({ shard }) => shard),
      ({ shard }) => `${shard?.count} ${shard?.run}`,
    ).values(),
  ];
  return runs.flatMap((shards) => {
    const { count, files = 0 } = (shards[0] as Report).shard as ShardOfRun;
    const given = groupBy(shards, ({ shard }) => shard?.index);
    // The same run may be merged several times over, as when a matrix repeats it with other data.
    const copies = Math.max(...[...given.values()].map(({ length }) => length));
    const missing: number[] = [];
    for (let index = 1; index <= count && missing.length < mostMissing; index++) {
      if ((given.get(index)?.length ?? 0) < copies) missing.push(index);
    }
    const hasRival = runs.some((other) => other !== shards && other[0]?.shard?.count === count);
    const cause = copies > 1 ? ", or another shard was given twice" : hasRival ? `, or ${OTHER_FILES}` : "";
    const errors = missing.map((index) => ({
      message: `shard ${index}/${count} is missing from the merged reports${cause}`,
    }));
    const account = mergedAccount(shards);
    const accounted = account ? statesIn(account).length : files;
    if (errors.length > 0 || accounted >= files) return errors;
    return [{ message: `the shards account for only ${accounted} of the run's ${files} files` }];
  });
}
