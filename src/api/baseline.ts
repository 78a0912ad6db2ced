import { resolve } from "node:path";
import { baselineOf, withBaseline } from "../check/waivers/baseline.js";
import { baselineText, readBaseline } from "../check/waivers/baseline-file.js";
import type { Counting } from "../check/waivers/occurrences.js";
import { UsageError } from "../model/errors.js";
import type { ReportDraft } from "../model/report.js";
import { statusOf } from "../model/verdict.js";
import type { Config } from "./config.js";
import { BASELINE } from "./file-kinds.js";
import type { CheckOptions } from "./options.js";
import { refuseOtherKind, save } from "./save.js";

export interface BaselineStep {
  /** How the run must count offending values, if at all. */
  counting: Counting | undefined;
  apply(report: ReportDraft): ReportDraft;
}

/** What the baseline options do to the finished report. A bad baseline is refused now, before the run. */
export function baselineStep({ baseline, writeBaseline, cwd }: CheckOptions, config: Config | undefined): BaselineStep {
  if (baseline !== undefined && writeBaseline !== undefined)
    throw new UsageError("give either --baseline or --write-baseline, not both");
  if (writeBaseline !== undefined) refuseOtherKind(writeBaseline, { kind: BASELINE, cwd });
  const folders = { root: config?.root ?? resolve(cwd ?? ""), cwd };
  const known = baseline === undefined ? undefined : readBaseline(baseline, cwd);
  const apply = (report: ReportDraft): ReportDraft => {
    if (known) return withBaseline(report, known, folders);
    if (writeBaseline === undefined) return report;
    if (report.shard || ["error", "empty"].includes(statusOf(report))) {
      const message = "the baseline was not written, since this run did not check everything";
      return { ...report, errors: [...report.errors, { message, file: writeBaseline }] };
    }
    const found = baselineOf(report, folders);
    save(writeBaseline, baselineText(found), { kind: BASELINE, cwd });
    const written = { code: "baseline-written", message: `wrote the baseline ${writeBaseline}` };
    return withBaseline({ ...report, notices: [...report.notices, written] }, found, folders);
  };
  if (known?.version === 1) return { counting: "derivations", apply };
  return { counting: known || writeBaseline !== undefined ? "values" : undefined, apply };
}
