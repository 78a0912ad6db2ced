import type { Command } from "commander";
import { checkWatched } from "../api/check.js";
import { CHECK_OPTIONS } from "../api/options.js";
import { declareOptions, optionsIn } from "../model/option.js";
import { SWITCH } from "../model/option-types.js";
import { COULD_NOT_CHECK, EXIT_OPTIONS, exitCode } from "../model/verdict.js";
import { addFlags, type CommandLine, flagsAndSettings, flagValues } from "./flags.js";
import { FINDING_OUTPUT_FLAGS, outputsOf, writeReport } from "./output.js";
import { progressLine } from "./progress.js";
import { watchTransfer } from "./transfers.js";

/** These decide what becomes of the report. */
const REPORT_FLAGS = {
  ...EXIT_OPTIONS,
  ...declareOptions({
    fail: {
      type: SWITCH,
      help: "exit 1 for failures",
      offHelp: "exit 0 despite failures; what cannot be checked still exits 3",
      conftest: true,
    },
  }),
  ...FINDING_OUTPUT_FLAGS,
};

export const TEST_FLAGS = { ...CHECK_OPTIONS, ...REPORT_FLAGS };

export function addTestCommand(program: Command): void {
  const command = program
    .command("test")
    .description("check files against policies")
    .argument("[paths...]", CHECK_OPTIONS.paths.help);
  addFlags(command, TEST_FLAGS).action(() => runTest(command));
}

export async function runTest(command: CommandLine): Promise<void> {
  const paths = command.args;
  const flags = flagsAndSettings(command, { ...REPORT_FLAGS, trace: CHECK_OPTIONS.trace });
  const outputs = outputsOf(flags, paths);
  const progress = progressLine();
  const report = await checkWatched(
    {
      ...flagValues(command, CHECK_OPTIONS),
      paths: paths.length > 0 ? paths : undefined,
      formats: outputs.map(({ format }) => format),
      onProgress: progress.update,
    },
    watchTransfer,
  ).finally(progress.clear);
  const code = exitCode(report, optionsIn(EXIT_OPTIONS, flags));
  writeReport(report, outputs, flags, code === 0, { tracing: flags.trace });
  process.exitCode = flags.fail === false && code !== COULD_NOT_CHECK ? 0 : code;
}
