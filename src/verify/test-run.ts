import type { ReportDraft } from "../model/report.js";
import { isRegoTest } from "../policy/files.js";
import { matchesNamespace } from "../policy/namespaces.js";
import type { RegoSource } from "../toolchain/protocol.js";
import type { Measured } from "./coverage.js";
import { reportOf } from "./results.js";
import { type RunContext, runTests, type TestExecution } from "./run-tests.js";
import { type Test, testProgram } from "./tests.js";

export interface TestChoice extends Pick<RunContext, "host" | "coverage" | "traceOf"> {
  run: RegExp | undefined;
  /** Empty for every package. */
  namespaces: readonly string[];
  cwd: string | undefined;
}

export interface TestRun {
  report: ReportDraft;
  /** Every Rego test, including those that were not chosen. */
  known: Test[];
  executions: TestExecution[];
  measured: Measured[];
}

export function runRegoTests(sources: readonly RegoSource[], context: TestChoice & RunContext): TestRun {
  const program = testProgram(sources, context.compile);
  const { tests: known, notices } = program.facts.catalogue;
  const tests = known.filter(({ rule, ref }) => isChosen(rule.namespace, context) && (context.run?.test(ref) ?? true));
  const { executions, interpreter } = runTests(sources, program, tests, context);
  const report = reportOf(executions, context);
  const measured = (context.coverage ? interpreter.coverage() : [])
    .map((lines, i) => ({ ...lines, file: (sources[i] as RegoSource).path }))
    .filter(({ file }) => !isRegoTest({ path: file }));
  return { report: { ...report, notices: [...notices, ...report.notices] }, known, executions, measured };
}

export function isChosen(namespace: string, { namespaces }: TestChoice): boolean {
  return namespaces.length === 0 || namespaces.some((pattern) => matchesNamespace(pattern, namespace));
}
