import type { Command } from "commander";
import { readReports } from "../api/reformat.js";
import { STANDARD_INPUT } from "../input/file-system.js";
import type { ValuesOf } from "../model/option.js";
import { COULD_NOT_CHECK, EXIT_OPTIONS, exitCode } from "../model/verdict.js";
import { addFlags, flagsAndSettings } from "./flags.js";
import { FINDING_OUTPUT_FLAGS, outputsOf, writeReport } from "./output.js";

const FLAGS = { failOnUnchecked: EXIT_OPTIONS.failOnUnchecked, ...FINDING_OUTPUT_FLAGS };

export function addReformatCommand(program: Command): void {
  const command = program
    .command("reformat")
    .description("convert JSON reports to another format, merging them if there are several")
    .argument("[files...]", "what `-o json` wrote, or - for standard input (default: -)");
  addFlags(command, FLAGS).action((paths) => reformat(paths, flagsAndSettings(command, FLAGS)));
}

/** As in conftest, findings do not change the exit code: the run that found them gave the verdict. */
function reformat(paths: string[], flags: ValuesOf<typeof FLAGS>): void {
  const outputs = outputsOf(flags);
  const report = readReports(paths.length > 0 ? paths : [STANDARD_INPUT], flags);
  const verify = report.results.some(({ test }) => test !== undefined);
  writeReport(report, outputs, flags, exitCode(report) === 0, { verify });
  if (report.errors.length > 0) process.exitCode = COULD_NOT_CHECK;
}
