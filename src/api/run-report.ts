import { settleAccount } from "../check/account.js";
import type { InputOptions } from "../check/group.js";
import { idleRules, type UnusedByRuleSet } from "../check/idle.js";
import type { RunRecord } from "../check/record.js";
import { offNotices, unusedSettingNotices } from "../check/rule-settings.js";
import { waiverNotices } from "../check/waivers/notices.js";
import { EMPTY_FILE } from "../input/read.js";
import type { Account } from "../model/account.js";
import { shortList } from "../model/collections.js";
import type { Notice } from "../model/notice.js";
import { compareStrings } from "../model/order.js";
import { type ReportDraft, type ShardOfRun, sortReport } from "../model/report.js";
import { failingOnUnchecked, refuseEmptyRun } from "../model/verdict.js";
import type { Assignment, Work } from "./run.js";

/** Turns the record of a run into its report. */
export function reportOf(
  { assignments, named, scope }: Pick<Work, "assignments" | "named" | "scope">,
  record: RunRecord,
  unused: UnusedByRuleSet,
  { shard, ...options }: InputOptions & { shard?: ShardOfRun | undefined },
): ReportDraft {
  const { results, errors } = record;
  const checkers = [...new Set(assignments.map(({ checker }) => checker))];
  const loaded = checkers.flatMap((checker) => checker.rules);
  const off = [...new Set(checkers.flatMap((checker) => checker.off))].sort(compareStrings);
  const known = new Set([...loaded.map(({ id }) => id), ...off]);
  const namespaces = new Set(results.map(({ namespace }) => namespace));
  const rules = loaded.filter(({ namespace }) => namespaces.has(namespace));
  const { account, unchecked } = settleAccount(record);
  const unusedNotices = unused.flatMap((each) => each.unused.notices);
  // Whether a run never used a rule shows only when nothing was left out of it.
  const isWhole = errors.length === 0 && (shard?.count ?? 1) === 1;
  const notices = [
    ...checkers.flatMap((checker) => checker.notices),
    ...offNotices(off),
    ...(scope.allPolicies ? unusedSettingNotices(checkers[0]?.origin.options ?? {}, known) : []),
    ...record.notices,
    ...namedButUnrelated(account, named, record.notices),
    ...(isWhole ? unusedNotices : []),
    ...waiverNotices({ results, rules, errors }, known, record.waivers, options, scope),
  ];
  const idle = idleRules(rules, unused);
  const report = {
    results,
    rules,
    idle,
    off,
    errors: [...errors],
    unchecked,
    account,
    notices,
    ...(shard && { shard: { ...shard, unused: { rules: idleRules(loaded, unused), notices: unusedNotices } } }),
  };
  for (const assignment of assignments) noteMissingSources(assignment, report);
  return refuseEmptyRun(
    sortReport(options.failOnUnchecked ? failingOnUnchecked(report) : report),
    options.allowUnmatched,
  );
}

/** Unrelated files are only counted, but someone who names one expects a verdict on it. */
function namedButUnrelated({ unrelated }: Account, named: ReadonlySet<string>, notices: readonly Notice[]): Notice[] {
  const empty = new Set(notices.filter(({ code }) => code === EMPTY_FILE.code).map(({ file }) => file));
  const files = unrelated.filter((file) => named.has(file) && !empty.has(file));
  if (files.length === 0) return [];
  return [{ code: "unrelated-files", message: `not checked, since no rule is for them: ${shortList(files)}` }];
}

/** A rule that needs another source must not show as passed. If the user named its file, that is an error. */
function noteMissingSources({ checker, source }: Assignment, { errors, notices }: ReportDraft): void {
  for (const { sourceNeeded } of checker.ruleSets) {
    if (sourceNeeded === undefined || sourceNeeded.name === source?.name) continue;
    for (const { path, named } of sourceNeeded.files) {
      const problem = { message: sourceNeeded.reason, file: path };
      if (named) errors.push(problem);
      else notices.push({ code: "rule-cannot-run", ...problem });
    }
  }
}
