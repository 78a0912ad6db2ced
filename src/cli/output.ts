import { resolve } from "node:path";
import { REPORT } from "../api/file-kinds.js";
import { type FileKind, refuseOtherKind, save } from "../api/save.js";
import { uncheckedNotices } from "../model/account.js";
import { PolicycheckError, UsageError, withPlace } from "../model/errors.js";
import { declareOptions, type ValuesOf } from "../model/option.js";
import { REPEATED, SWITCH } from "../model/option-types.js";
import type { CheckError, Report } from "../model/report.js";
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
    showAll: { type: SWITCH, help: "list every finding in the pretty and Markdown outputs, folding none" },
  }),
  ...OUTPUT_FLAGS,
};

export type OutputFlags = ValuesOf<typeof FINDING_OUTPUT_FLAGS> & { trace?: boolean | undefined };

export interface Output {
  format: FormatName;
  /** Standard output when absent. */
  file?: string | undefined;
}

/** Checked before the run, so that a mistyped format or file costs no time. */
export function outputsOf(flags: OutputFlags, inputs: readonly string[] = []): Output[] {
  const outputs = requestedOutputs(flags);
  const saved = outputs.slice(1);
  const paths = saved.map(({ file = "" }) => resolve(file));
  const clash = saved.find(({ format }, i) => saved[paths.indexOf(paths[i] as string)]?.format !== format);
  if (clash) throw new UsageError("-o names this file for two formats; give each its own", clash);
  const overwritten = paths.length > 0 && inputs.find((input) => paths.includes(resolve(input)));
  if (overwritten) throw new UsageError("-o would write the report over this input", { file: overwritten });
  for (const { file = "" } of saved) refuseOtherKind(file, { kind: kindAt(file) });
  return outputs;
}

/** The format for standard output, then the files. Reports to files leave the default on standard output. */
function requestedOutputs({ output = [], trace }: OutputFlags): Output[] {
  const outputs = output.filter(Boolean).map((given): Output => {
    const [, format = "", file] = /^([^:]*)(?::(.*))?$/s.exec(given) ?? [];
    if (!isFormatName(format)) throw new UsageError(`unknown output format "${format}": use ${formatNames.join(", ")}`);
    if (file === "") throw new UsageError(`-o ${given} names no file`);
    return { format, file: file === "-" ? undefined : file };
  });
  // As in conftest, the last format given for standard output wins.
  const printed = outputs.findLast(({ file }) => file === undefined);
  return [
    printed ?? { format: isTerminal(STDOUT) && !trace ? "pretty" : "stdout" },
    ...outputs.filter(({ file }) => file !== undefined),
  ];
}

export function saveReport(file: string, text: string): void {
  save(file, text, { kind: kindAt(file) });
}

/** GitHub's job summary exists to be written, whatever an earlier command of the step put there. */
function kindAt(file: string): FileKind | undefined {
  return file === process.env.GITHUB_STEP_SUMMARY ? undefined : REPORT;
}

let hasPrinted = false;

/**
 * After an error, each requested report says that the run failed, so that none from an earlier run passes for this one.
 * The formats for people are left out on standard output, since the error is already on stderr.
 */
export function writeFailure(flags: OutputFlags, error: CheckError, inputs: readonly string[] = []): void {
  const report: Report = { results: [], rules: [], errors: [error], notices: [] };
  const attempt = (action: () => void): void => {
    try {
      action();
    } catch (further) {
      // The first error is the one to report, and often the cause of this one.
      if (!(further instanceof PolicycheckError)) throw further;
    }
  };
  for (const output of flags.output ?? []) {
    attempt(() => {
      const [, { format, file } = {}] = requestedOutputs({ output: [output] });
      // A report that was given as an input, as to `reformat`, is not lost for a failed run.
      if (format && file && !inputs.some((input) => resolve(input) === resolve(file)))
        saveReport(file, formatReport(format, report, { version }));
    });
  }
  attempt(() => {
    const [{ format }] = requestedOutputs(flags) as [Output];
    if (!hasPrinted && !isForPeople(format)) write(STDOUT, formatReport(format, report, { version }));
  });
}

export function isForPeople(format: FormatName | undefined): boolean {
  return format === "stdout" || format === "pretty" || format === "table";
}

/** Writes every output, with notices and errors on stderr. */
export function writeReport(
  report: Report,
  outputs: readonly Output[],
  flags: OutputFlags,
  passed: boolean,
  extra: FormatOptions = {},
): void {
  const { suppressExceptions, showAll, junitHideMessage, githubHidePassed, trace, color = true } = flags;
  const options = { version, suppressExceptions, showAll, junitHideMessage, githubHidePassed, ...extra };
  const onScreen = isTerminal(STDOUT);
  // On a terminal, the pretty format itself shows the errors and what was not checked.
  const showsProblems = onScreen && outputs[0]?.format === "pretty" && !(flags.quiet && passed);
  const repeated = new Set(showsProblems ? uncheckedNotices(report.unchecked) : []);
  printNotices(report.notices.filter((notice) => !repeated.has(notice)));
  if (trace) write(STDERR, formatTraces(report, { color: color && wantsColor(STDERR) }));
  if (!showsProblems) for (const error of report.errors) printError(withPlace(error.message, error));
  for (const { format, file } of outputs) {
    if (file !== undefined) saveReport(file, formatReport(format, report, options));
    else if (!flags.quiet || !passed) {
      hasPrinted = true;
      const width = onScreen ? process.stdout.columns : undefined;
      write(STDOUT, formatReport(format, report, { ...options, width, color: color && wantsColor(STDOUT) }));
    }
  }
}
