import type { Command } from "commander";
import { decodeText } from "../input/decode.js";
import { borrowBytes, STANDARD_INPUT } from "../input/file-system.js";
import { COULD_NOT_CHECK, exitCode } from "../model/exit-code.js";
import type { Report } from "../model/report.js";
import { mergeReports } from "../report/merge.js";
import { readJsonReport } from "../report/read-json.js";
import { applyConftestSettings } from "./conftest-settings.js";
import { addOutputFlags, type OutputFlags, outputsOf, writeReport } from "./output.js";

export function addReformatCommand(program: Command): void {
  const command = program
    .command("reformat")
    .description("convert JSON reports to another format, merging them if there are several")
    .argument("[files...]", "what `-o json` wrote, or - for standard input (default: -)")
    .option("--suppress-exceptions", "leave exceptions out of the output");
  addOutputFlags(command).hook("preAction", applyConftestSettings).action(reformat);
}

/** As in conftest, findings do not change the exit code: the run that found them gave the verdict. */
function reformat(paths: string[], flags: OutputFlags): void {
  const outputs = outputsOf(flags);
  const report = mergeReports((paths.length > 0 ? paths : [STANDARD_INPUT]).map(readReport));
  const verify = report.results.some(({ test }) => test !== undefined);
  writeReport(report, outputs, flags, exitCode(report) === 0, { verify });
  if (report.errors.length > 0) process.exitCode = COULD_NOT_CHECK;
}

function readReport(path: string): Report {
  const name = path === STANDARD_INPUT ? "standard input" : path;
  return readJsonReport(decodeText(borrowBytes(path, name)), name);
}
