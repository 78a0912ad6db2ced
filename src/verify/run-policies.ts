import { matchesNamespace } from "../check/selection.js";
import { NAMESPACE as SUITES } from "../gatekeeper/constraint.js";
import { verifySuites } from "../gatekeeper/suites.js";
import type { ReportDraft } from "../model/report.js";
import { isRegoTest } from "../policy/files.js";
import { packSources } from "../policy/packs.js";
import type { PolicySources } from "../policy/sources.js";
import type { RegoSource } from "../toolchain/protocol.js";
import type { Measured } from "./coverage.js";
import { reportOf } from "./results.js";
import { type Outcome, type RunContext, runTests } from "./run-tests.js";
import { type Test, testProgram } from "./tests.js";

export interface Choice extends Pick<RunContext, "host" | "coverage" | "traceOf"> {
  run: RegExp | undefined;
  /** Empty for every package. */
  namespaces: readonly string[];
  cwd: string | undefined;
}

export interface Run {
  report: ReportDraft;
  /** With those that were not chosen. */
  known: Test[];
  outcomes: Outcome[];
  measured: Measured[];
}

/** The user's Rego, the packs and the Gatekeeper suites are each compiled and run apart. */
export function runPolicies({ rego, packs, others, data, compile, notices }: PolicySources, choice: Choice): Run[] {
  const runs: Run[] = [];
  // Rego that lies beside suites need not compile as one policy.
  if (rego.some(({ text }) => choice.coverage || text.includes("test_"))) {
    const run = runRego(rego, { ...choice, data, compile });
    runs.push({ ...run, measured: run.measured.filter(({ file }) => !file.startsWith("builtin:")) });
  }
  if (packs.length > 0) {
    const shipped = { data: {}, compile: { cacheDir: compile.cacheDir } };
    runs.push(runRego(packSources(packs, { tests: true }), { ...choice, ...shipped }));
  }
  const suites = verifySuites(isChosen(SUITES, choice) ? others : [], { ...choice, compile });
  const report = { ...suites, notices: [...notices, ...suites.notices] };
  return [...runs, { report, known: [], outcomes: [], measured: [] }];
}

function runRego(sources: readonly RegoSource[], context: Choice & RunContext): Run {
  const program = testProgram(sources, context.compile);
  const { tests: known, notices } = program.facts.plan;
  const tests = known.filter(({ rule, ref }) => isChosen(rule.namespace, context) && (context.run?.test(ref) ?? true));
  const { outcomes, interpreter } = runTests(sources, program, tests, context);
  const report = reportOf(outcomes, context);
  const measured = (context.coverage ? interpreter.coverage() : [])
    .map((lines, i) => ({ ...lines, file: (sources[i] as RegoSource).path }))
    .filter(({ file }) => !isRegoTest({ path: file }));
  return { report: { ...report, notices: [...notices, ...report.notices] }, known, outcomes, measured };
}

function isChosen(namespace: string, { namespaces }: Choice): boolean {
  return namespaces.length === 0 || namespaces.some((pattern) => matchesNamespace(pattern, namespace));
}
