import { type Account, accountOf, statesIn, uncheckedNotices } from "../model/account.js";
import { groupBy, shortList } from "../model/collections.js";
import type { Notice } from "../model/notice.js";
import {
  type CheckError,
  publishedReport,
  type Report,
  type ReportDraft,
  type ShardOfRun,
  sortReport,
} from "../model/report.js";
import { unusedByAll } from "../model/unused.js";
import { refuseEmptyRun } from "../model/verdict.js";

const mostMissing = 100;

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
    off: reports.flatMap(({ off = [] }) => off),
    errors: reports.flatMap(({ errors }) => errors).concat(shardErrors(reports)),
    unchecked: reports.flatMap(({ unchecked = [] }) => unchecked),
    account: mergedAccount(reports),
    notices: unusedNotices(reports),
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

/** The notices about what went unused, which a shard alone cannot be sure of. */
function unusedNotices(reports: readonly Report[]): Notice[] {
  if (reports.some(({ errors }) => errors.length > 0)) return [];
  const runs = groupBy(
    reports.flatMap(({ shard }) => shard ?? []),
    ({ policies }) => policies,
  );
  return [...runs.values()].flatMap((shards) => unusedByAll(shards.flatMap(({ unused }) => unused ?? [])).notices);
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
      ({ shard }) => `${shard?.count} ${shard?.policies}`,
    ).values(),
  ];
  return runs.flatMap((shards) => {
    const { count } = (shards[0] as Report).shard as ShardOfRun;
    const given = groupBy(shards, ({ shard }) => shard?.index);
    // Several runs of the same policies may be merged, each split into the same number of shards.
    const copies = Math.max(...[...given.values()].map(({ length }) => length));
    const missing: number[] = [];
    for (let index = 1; index <= count && missing.length < mostMissing; index++) {
      if ((given.get(index)?.length ?? 0) < copies) missing.push(index);
    }
    const hasRival = runs.some((other) => other !== shards && other[0]?.shard?.count === count);
    const cause =
      copies > 1 ? ", or another shard was given twice" : hasRival ? ", or it ran other policies or data" : "";
    const errors = missing.map((index) => ({
      message: `shard ${index}/${count} is missing from the merged reports${cause}`,
    }));
    if (errors.length > 0) return errors;
    const covered = new Set(shards.flatMap(({ shard }) => shard?.files ?? []));
    const lost = [...new Set(shards.flatMap(({ shard }) => shard?.left ?? []))].filter((file) => !covered.has(file));
    if (lost.length === 0) return [];
    return [
      {
        message: `no shard checked ${shortList(lost.sort())}, since the shards found different files; give each the same ones`,
      },
    ];
  });
}
