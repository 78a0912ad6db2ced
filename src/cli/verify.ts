import type { Command } from "commander";
import { COVERAGE } from "../api/file-kinds.js";
import { save } from "../api/save.js";
import { pathsReadByVerify, VERIFY_OPTIONS, type VerifyOptions, verifyPolicies } from "../api/verify.js";
import { PolicycheckError, UsageError, withPlace } from "../model/errors.js";
import { declareOptions, type ValuesOf } from "../model/option.js";
import { oneOf, SWITCH, TEXT } from "../model/option-types.js";
import { checkErrorOf } from "../model/report.js";
import { COULD_NOT_CHECK, exitCode } from "../model/verdict.js";
import type { TraceOptions } from "../policy/interpreter.js";
import { formatReport } from "../report/formats.js";
import { type Coverage, coverageTable, lcov, percentText } from "../verify/coverage.js";
import { opaReport } from "../verify/opa-report.js";
import type { TestExecution } from "../verify/run-tests.js";
import { addFlags, flagsAndSettings, flagValues } from "./flags.js";
import { isForPeople, OUTPUT_FLAGS, type Output, outputsOf, saveReport, writeFailure, writeReport } from "./output.js";
import { printError, printNotices, STDERR, STDOUT, write } from "./streams.js";
import { watch } from "./verify-watch.js";

const REPORT_FLAGS = {
  ...declareOptions({
    verbose: { type: SWITCH, short: "v", help: "list the tests that pass too" },
    trace: { type: SWITCH, help: "print how each test was evaluated", conftest: true },
    report: {
      type: oneOf(["full", "notes", "fails"]),
      argument: "events",
      help: "list tests as opa does, with traces",
      conftest: true,
    },
    varValues: { type: SWITCH, help: "show values in the traces of --report, which it turns on", conftest: true },
    lcov: { type: TEXT, argument: "file", help: "write coverage to this file in lcov format" },
    threshold: { type: { fromText: percentage }, argument: "percent", help: "exit 1 when coverage is below this" },
    watch: { type: SWITCH, short: "w", help: "run again whenever a policy, test or data file changes" },
  }),
  ...OUTPUT_FLAGS,
};

type VerifyFlags = ValuesOf<typeof REPORT_FLAGS>;

export function addVerifyCommand(program: Command): void {
  const command = program
    .command("verify")
    .description("run the tests of policies: test_ rules and Gatekeeper suites")
    .argument("[paths...]", "more policies and tests, as with -p");
  addFlags(command, { ...VERIFY_OPTIONS, ...REPORT_FLAGS }).action((paths) => runVerify(paths, command));
}

function percentage(text: string): number {
  if (!/^\d+(\.\d+)?%?$/.test(text) || Number.parseFloat(text) > 100)
    throw new UsageError("Give a number from 0 to 100.");
  return Number.parseFloat(text);
}

async function runVerify(paths: string[], command: Command): Promise<void> {
  const flags = flagsAndSettings(command, REPORT_FLAGS);
  if (flags.varValues) flags.report ??= "fails";
  const options = { ...flagValues(command, VERIFY_OPTIONS), env: process.env };
  if (paths.length > 0) options.policy = [...(options.policy ?? []), ...paths];
  options.coverage ||= flags.lcov !== undefined || flags.threshold !== undefined;
  const outputs = outputsOf(flags);
  if (flags.report && !isForPeople(outputs[0]?.format)) {
    throw new UsageError("--report and --var-values print text: send other formats to a file with -o format:file");
  }
  const run = (): number => verifyOnce(options, flags, outputs);
  const written = [...outputs.map(({ file }) => file), flags.lcov].filter((file) => file !== undefined);
  process.exitCode = flags.watch
    ? await watch(
        () => pathsReadByVerify(options),
        written,
        () => survive(run, flags),
      )
    : run();
}

/** A file that does not parse is usual while editing. */
function survive(run: () => number, flags: VerifyFlags): number {
  try {
    return run();
  } catch (error) {
    if (!(error instanceof PolicycheckError)) throw error;
    printError(error.message);
    writeFailure(flags, checkErrorOf(error));
    return COULD_NOT_CHECK;
  }
}

function verifyOnce(options: VerifyOptions, flags: VerifyFlags, outputs: Output[]): number {
  const { threshold, verbose } = flags;
  const { report, executions } = verifyPolicies(options, (status) => traceOf(flags, status));
  const shortfall = threshold !== undefined && (report.coverage?.percent ?? 0) < threshold;
  const code = exitCode(report) || Number(shortfall);
  const shown = !flags.quiet || code !== 0;
  const extra = { verify: true, verbose };

  if (!flags.report) writeReport(report, outputs, flags, code === 0, { ...extra, tracing: flags.trace });
  else {
    printNotices(report.notices);
    for (const error of report.errors) printError(withPlace(error.message, error));
    if (shown) write(STDOUT, opaReport(executions, report));
    for (const { format, file = "" } of outputs.slice(1)) saveReport(file, formatReport(format, report, extra));
  }
  if (report.coverage) writeCoverage(report.coverage, flags, outputs, shown);
  if (shortfall)
    printError(`coverage is ${percentText(report.coverage?.percent ?? 0)}, below the threshold of ${threshold}%`);
  return code;
}

function traceOf({ report, varValues, trace }: VerifyFlags, status: TestExecution["status"]): TraceOptions | undefined {
  if (report) return status === "failed" ? { events: report, locations: true, values: varValues } : undefined;
  return trace ? { events: "full" } : undefined;
}

/** The table stays out of the way of a format that a program reads. */
function writeCoverage(coverage: Coverage, flags: VerifyFlags, outputs: Output[], shown: boolean): void {
  if (shown) write(isForPeople(outputs[0]?.format) ? STDOUT : STDERR, `\n${coverageTable(coverage)}`);
  if (flags.lcov !== undefined) save(flags.lcov, lcov(coverage), { kind: COVERAGE });
}
