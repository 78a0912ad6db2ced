import { resolve } from "node:path";
import { save } from "../api/save.js";
import { uncheckedNotices } from "../model/account.js";
import { UsageError, withPlace } from "../model/errors.js";
import { declareOptions, type ValuesOf } from "../model/option.js";
import { REPEATED, SWITCH } from "../model/option-types.js";
import type { Report } from "../model/report.js";
import { type FormatName, type FormatOptions, formatNames, formatReport, isFormatName } from "../report/formats.js";
import { formatTraces } from "../report/stdout.js";
import { version } from "../version.js";
import { isTerminal, printError, printNotices, STDERR, STDOUT, wantsColor, write } from "./streams.js";

export const OUTPUT_FLAGS = declareOptions({
  output: {
    type: REPEATED,
    short: "o",
    argument: "format[:file]",
    help: `${formatNames.join(", ")}; may be repeated (default: pretty on a terminal, else stdout)`,
    conftest: true,
  },
  color: { type: SWITCH, help: "print in colour", offHelp: "print without colour", conftest: true },
  quiet: { type: SWITCH, help: "print nothing when all is well", conftest: true },
  junitHideMessage: { type: SWITCH, help: "leave messages out of JUnit test names", conftest: true },
  githubHidePassed: { type: SWITCH, help: "leave files that passed out of the github output", conftest: true },
});

/** The output flags of the commands whose reports can have exceptions. */
export const FINDING_OUTPUT_FLAGS = {
  ...declareOptions({
    suppressExceptions: { type: SWITCH, help: "leave exceptions out of the output", conftest: true },
  }),
  ...OUTPUT_FLAGS,
};

export type OutputFlags = ValuesOf<typeof FINDING_OUTPUT_FLAGS> & { trace?: boolean | undefined };

export interface Output {
  format: FormatName;
  /** Standard output when absent. */
  file?: string | undefined;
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
  const { suppressExceptions, junitHideMessage, githubHidePassed, trace, color = true } = flags;
  const options = { version, suppressExceptions, junitHideMessage, githubHidePassed, ...extra };
  const onScreen = isTerminal(STDOUT);
  // On a terminal, the pretty format itself shows the errors and what was not checked.
  const showsProblems = onScreen && outputs[0]?.format === "pretty" && !(flags.quiet && passed);
  const repeated = new Set(showsProblems ? uncheckedNotices(report.unchecked) : []);
  printNotices(report.notices.filter((notice) => !repeated.has(notice)));
  if (trace) write(STDERR, formatTraces(report, { color: color && wantsColor(STDERR) }));
  if (!showsProblems) for (const error of report.errors) printError(withPlace(error.message, error));
  for (const { format, file } of outputs) {
    if (file !== undefined) save(file, formatReport(format, report, options));
    else if (!flags.quiet || !passed) {
      const width = onScreen ? process.stdout.columns : undefined;
      write(STDOUT, formatReport(format, report, { ...options, width, color: color && wantsColor(STDOUT) }));
    }
  }
}
