import { type Command, Option } from "commander";
import { baselineOf, baselineText, readBaseline, withBaseline } from "../check/baseline.js";
import { type Config, findConfig, readConfig } from "../config/config.js";
import type { ReportDraft } from "../model/report.js";
import { save } from "./save.js";

export interface ConfigFlags {
  config?: string | false;
}

export interface WaiverFlags extends ConfigFlags {
  inlineWaivers: boolean;
  baseline?: string;
  writeBaseline?: string;
}

export function addConfigFlags(command: Command): Command {
  return command
    .option("--config <file>", "which policies apply to which files, and waivers (default: policycheck.yaml)")
    .option("--no-config", "read no policycheck.yaml");
}

export function addWaiverFlags(command: Command): Command {
  return addConfigFlags(command)
    .option("--no-inline-waivers", "give policycheck:ignore comments no effect")
    .option("--baseline <file>", "report the findings that this file lists as exceptions")
    .addOption(new Option("--write-baseline <file>", "accept all of this run's findings").conflicts("baseline"));
}

export function configOf(flags: ConfigFlags): Config | undefined {
  const file = flags.config ?? findConfig();
  return file === undefined || file === false ? undefined : readConfig(file);
}

/** What the baseline flags do to the finished report. A bad baseline is refused now, before the run. */
export function baselineStep(
  { baseline, writeBaseline }: WaiverFlags,
  config: Config | undefined,
): (report: ReportDraft) => ReportDraft {
  const root = config?.root ?? "";
  const known = baseline === undefined ? undefined : readBaseline(baseline);
  return (report) => {
    if (known) return withBaseline(report, known, root);
    if (writeBaseline === undefined) return report;
    if (report.errors.length > 0 || report.shard || report.results.length === 0) {
      const message = "the baseline was not written, since this run did not check everything";
      return { ...report, errors: [...report.errors, { message, file: writeBaseline }] };
    }
    const found = baselineOf(report, root);
    save(writeBaseline, baselineText(found));
    return withBaseline(
      {
        ...report,
        notices: [...report.notices, { code: "baseline-written", message: `wrote the baseline ${writeBaseline}` }],
      },
      found,
      root,
    );
  };
}
