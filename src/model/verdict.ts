import type { Level } from "./finding.js";
import { declareOptions, type ValuesOf, validOptions } from "./option.js";
import { SWITCH } from "./option-types.js";
import { type Report, type ReportDraft, sortReport } from "./report.js";

export const COULD_NOT_CHECK = 3;

export const EXIT_OPTIONS = declareOptions({
  failOnWarn: { type: SWITCH, help: "exit 1 for warnings, and 2 for failures", conftest: true },
  failOnUnchecked: { type: SWITCH, help: "exit 3 when any infrastructure was not checked", config: "top" },
});

/** How a run ended. The first of these that is true of a report is its status. */
export type Status =
  /** Something could not be checked. */
  | "error"
  | "failure"
  /** No rule ran on anything, which the run was told to allow. */
  | "empty"
  /** The report is only one shard of a run. */
  | "partial"
  /** Some infrastructure was not checked. */
  | "unchecked"
  | "warning"
  /** Rules ran, and every one of them had nothing to check. */
  | "idle"
  | "passed";

/** The one place where a report becomes a verdict. Exit codes and every format go by it. */
export function statusOf(report: Omit<Report, "notices">): Status {
  const { results, rules, idle, errors, unchecked, account, shard } = report;
  if (errors.length > 0) return "error";
  if (hasLevel(report, "failure")) return "failure";
  if (shard !== undefined && shard.count > 1) return "partial";
  if (!(account?.anyChecked ?? results.length > 0)) return "empty";
  if (unchecked?.length) return "unchecked";
  if (hasLevel(report, "warning")) return "warning";
  const isIdle =
    rules.length > 0 && rules.every(({ id }) => idle?.includes(id)) && results.every(({ findings }) => !findings[0]);
  return isIdle ? "idle" : "passed";
}

/** conftest's codes: 0 or 1, and with `failOnWarn` 1 for warnings and 2 for failures. Errors give 3, whatever else. */
export function exitCode(report: Report, options: ValuesOf<typeof EXIT_OPTIONS> = {}): number {
  const { failOnWarn = false, failOnUnchecked } = validOptions(EXIT_OPTIONS, options);
  const status = statusOf(failOnUnchecked ? failingOnUnchecked(report) : report);
  if (status === "error") return COULD_NOT_CHECK;
  if (status === "failure") return failOnWarn ? 2 : 1;
  return failOnWarn && hasLevel(report, "warning") ? 1 : 0;
}

/** The gate becomes an error in the report, so that every format, and a later merge, shows that the run failed. */
export function failingOnUnchecked<Gated extends Omit<Report, "notices">>(report: Gated): Gated {
  if (!report.unchecked?.length) return report;
  const message = "some infrastructure was not checked, and --fail-on-unchecked is set";
  return sortReport({ ...report, errors: [...report.errors, { message }] });
}

/** A whole run in which no rule ran on anything is an error, or a notice when that is allowed. */
export function refuseEmptyRun(report: ReportDraft, allowUnmatched: boolean | undefined): ReportDraft {
  if (statusOf(report) !== "empty") return report;
  const message = `nothing was checked: ${whyEmpty(report)}`;
  if (allowUnmatched) return { ...report, notices: [...report.notices, { code: "nothing-checked", message }] };
  return { ...report, errors: [{ message }] };
}

function whyEmpty({ account, unchecked = [] }: ReportDraft): string {
  if (unchecked.length > 0) return "no rule is for these kinds of document";
  return account?.unrelated.length === 0
    ? "every file is ignored"
    : "the files hold no documents, or no rule is for them";
}

function hasLevel({ results }: Pick<Report, "results">, wanted: Level): boolean {
  return results.some(({ findings }) => findings.some(({ level }) => level === wanted));
}
