import { type Command, InvalidArgumentError, Option } from "commander";
import { UsageError, withPlace } from "../model/errors.js";
import { exitCode } from "../model/exit-code.js";
import type { TraceOptions } from "../policy/interpreter.js";
import { formatReport } from "../report/formats.js";
import { type Coverage, coverageTable, lcov, percentText } from "../verify/coverage.js";
import { opaReport } from "../verify/opa-report.js";
import type { Outcome } from "../verify/run-tests.js";
import { type PolicySet, verifyPolicies } from "../verify/verify.js";
import { applyConftestSettings } from "./conftest-settings.js";
import { addPolicyFlags, commaList, type PolicyFlags, policyOptions } from "./flags.js";
import { addOutputFlags, type Output, type OutputFlags, outputsOf, writeReport } from "./output.js";
import { save } from "./save.js";
import { printError, printNotices, STDERR, STDOUT, write } from "./streams.js";
import { pathsRead, policySets } from "./verify-paths.js";
import { watch } from "./verify-watch.js";

interface VerifyFlags extends PolicyFlags, OutputFlags {
  config?: string | false;
  namespace?: string[];
  run?: string;
  verbose?: boolean;
  report?: TraceOptions["events"];
  varValues?: boolean;
  coverage?: boolean;
  lcov?: string;
  threshold?: number;
  watch?: boolean;
}

export function addVerifyCommand(program: Command): void {
  const command = program
    .command("verify")
    .description("run the tests of policies: test_ rules and Gatekeeper suites")
    .argument("[paths...]", "more policies and tests, as with -p");
  addPolicyFlags(command)
    .option("-n, --namespace <name>", "run only this package's tests; may hold *", commaList)
    .option("--config <file>", "names the policies when no path does (default: policycheck.yaml)")
    .option("--no-config", "read no policycheck.yaml")
    .option("-r, --run <regex>", "run only the tests whose names match")
    .option("-v, --verbose", "list the tests that pass too")
    .option("--trace", "print how each test was evaluated")
    .addOption(
      new Option("--report <events>", "list tests as opa does, with traces").choices(["full", "notes", "fails"]),
    )
    .option("--var-values", "show values in the traces of --report, which it turns on")
    .option("--coverage", "print which lines of the policies the tests reach")
    .option("--lcov <file>", "write coverage to this file in lcov format")
    .option("--threshold <percent>", "exit 1 when coverage is below this", percentage)
    .option("-w, --watch", "run again whenever a policy, test or data file changes");
  addOutputFlags(command).hook("preAction", applyConftestSettings).action(verify);
}

function percentage(text: string): number {
  if (!/^\d+(\.\d+)?%?$/.test(text) || Number.parseFloat(text) > 100)
    throw new InvalidArgumentError("Give a number from 0 to 100.");
  return Number.parseFloat(text);
}

async function verify(paths: string[], given: VerifyFlags, command: Command): Promise<void> {
  const flags = { ...given };
  if (flags.varValues) flags.report ??= "fails";
  // Paths on the command line add to -p, but replace a policy setting.
  const flagged = command.getOptionValueSource("policy") === "cli" ? (given.policy ?? []) : [];
  if (paths.length > 0) flags.policy = [...flagged, ...paths];
  const outputs = outputsOf(flags);
  if (flags.report && !isForPeople(outputs)) {
    throw new UsageError("--report and --var-values print text: send other formats to a file with -o format:file");
  }
  const run = (): number => verifyOnce(policySets(flags), flags, outputs);
  const written = [...outputs.map(({ file }) => file), flags.lcov].filter((file) => file !== undefined);
  process.exitCode = flags.watch ? await watch(() => pathsRead(flags), written, run) : run();
}

function isForPeople([printed]: Output[]): boolean {
  return ["stdout", "pretty", "table"].includes(printed?.format ?? "");
}

function verifyOnce(sets: readonly PolicySet[], flags: VerifyFlags, outputs: Output[]): number {
  const { namespace: namespaces, run, threshold, verbose } = flags;
  const coverage = flags.coverage || flags.lcov !== undefined || threshold !== undefined;
  const options = { ...policyOptions(flags), namespaces, run, coverage };
  const { report, outcomes } = verifyPolicies(sets, options, (status) => traceOf(flags, status));
  const shortfall = threshold !== undefined && (report.coverage?.percent ?? 0) < threshold;
  const code = exitCode(report) || Number(shortfall);
  const shown = !flags.quiet || code !== 0;
  const extra = { verify: true, verbose };

  if (!flags.report) writeReport(report, outputs, flags, code === 0, { ...extra, tracing: flags.trace });
  else {
    printNotices(report.notices);
    for (const error of report.errors) printError(withPlace(error.message, error));
    if (shown) write(STDOUT, opaReport(outcomes, report));
    for (const { format, file = "" } of outputs.slice(1)) save(file, formatReport(format, report, extra));
  }
  if (report.coverage) writeCoverage(report.coverage, flags, outputs, shown);
  if (shortfall)
    printError(`coverage is ${percentText(report.coverage?.percent ?? 0)}, below the threshold of ${threshold}%`);
  return code;
}

function traceOf({ report, varValues, trace }: VerifyFlags, status: Outcome["status"]): TraceOptions | undefined {
  if (report) return status === "failed" ? { events: report, locations: true, values: varValues } : undefined;
  return trace ? { events: "full" } : undefined;
}

/** The table stays out of the way of a format that a program reads. */
function writeCoverage(coverage: Coverage, flags: VerifyFlags, outputs: Output[], shown: boolean): void {
  if (shown) write(isForPeople(outputs) ? STDOUT : STDERR, `\n${coverageTable(coverage)}`);
  if (flags.lcov !== undefined) save(flags.lcov, lcov(coverage));
}
