import { resolve } from "node:path";
import type { Command } from "commander";
import { UsageError, withPlace } from "../model/errors.js";
import type { Report } from "../model/report.js";
import { type FormatName, type FormatOptions, formatNames, formatReport, isFormatName } from "../report/formats.js";
import { formatTraces } from "../report/stdout.js";
import { version } from "../version.js";
import { repeated } from "./flags.js";
import { save } from "./save.js";
import { isTerminal, printError, printNotices, STDERR, STDOUT, wantsColor, write } from "./streams.js";

export interface OutputFlags {
  output?: string[];
  color: boolean;
  quiet?: boolean;
  trace?: boolean;
  suppressExceptions?: boolean;
  junitHideMessage?: boolean;
  githubHidePassed?: boolean;
}

export interface Output {
  format: FormatName;
  /** Standard output when absent. */
  file?: string | undefined;
}

export function addOutputFlags(command: Command): Command {
  return command
    .option(
      "-o, --output <format[:file]>",
      `${formatNames.join(", ")}; may be repeated (default: pretty on a terminal, else stdout)`,
      repeated,
    )
    .option("--no-color", "print without colour")
    .option("--quiet", "print nothing when all is well")
    .option("--junit-hide-message", "leave messages out of JUnit test names")
    .option("--github-hide-passed", "leave files that passed out of the github output");
}

/** Checked before the run, so that a mistyped format costs no time. Reports to files leave the default on stdout. */
export function outputsOf({ output = [], trace }: OutputFlags, inputs: readonly string[] = []): Output[] {
  const outputs = output.filter(Boolean).map((given): Output => {
    const [, format = "", file] = /^([^:]*)(?::(.*))?$/s.exec(given) ?? [];
    if (!isFormatName(format)) throw new UsageError(`unknown output format "${format}": use ${formatNames.join(", ")}`);
    if (file === "") throw new UsageError(`-o ${given} names no file`);
    return { format, file: file === "-" ? undefined : file };
  });
  const printed = outputs.findLast(({ file }) => file === undefined);
  const saved = outputs.filter(({ file }) => file !== undefined);
  const paths = saved.map(({ file = "" }) => resolve(file));
  const clash = saved.find(({ format }, i) => saved[paths.indexOf(paths[i] as string)]?.format !== format);
  if (clash) throw new UsageError("-o names this file for two formats; give each its own", clash);
  const overwritten = paths.length > 0 && inputs.find((input) => paths.includes(resolve(input)));
  if (overwritten) throw new UsageError("-o would write the report over this input", { file: overwritten });
  // As in conftest, the last format given for standard output wins.
  return [printed ?? { format: isTerminal(STDOUT) && !trace ? "pretty" : "stdout" }, ...saved];
}

/** Writes every output, with notices and errors on stderr. */
export function writeReport(
  report: Report,
  outputs: readonly Output[],
  flags: OutputFlags,
  passed: boolean,
  extra: FormatOptions = {},
): void {
  const { suppressExceptions, junitHideMessage, githubHidePassed, trace } = flags;
  const options = { version, suppressExceptions, junitHideMessage, githubHidePassed, ...extra };
  printNotices(report.notices);
  if (trace) write(STDERR, formatTraces(report, { color: flags.color && wantsColor(STDERR) }));
  const onScreen = isTerminal(STDOUT);
  if (!(onScreen && outputs[0]?.format === "pretty"))
    for (const error of report.errors) printError(withPlace(error.message, error));
  for (const { format, file } of outputs) {
    if (file !== undefined) save(file, formatReport(format, report, options));
    else if (!flags.quiet || !passed) {
      const width = onScreen ? process.stdout.columns : undefined;
      write(STDOUT, formatReport(format, report, { ...options, width, color: flags.color && wantsColor(STDOUT) }));
    }
  }
}
