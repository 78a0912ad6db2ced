import { existsSync } from "node:fs";
import { resolve } from "node:path";
import type { Report } from "../check/finding.js";
import { matchesNamespace } from "../check/selection.js";
import { PolicyError, UsageError } from "../errors.js";
import { isRegoTest } from "../policy/files.js";
import { type HostOptions, hostOf } from "../policy/host.js";
import { packSources } from "../policy/packs.js";
import type { ProgramOptions } from "../policy/program.js";
import { findSources, type PolicySources, type SourceOptions } from "../policy/sources.js";
import type { RegoSource } from "../toolchain/protocol.js";
import { type Coverage, coverageOf } from "./coverage.js";
import { reportOf } from "./results.js";
import { type Outcome, type RunContext, runTests } from "./run-tests.js";
import { fullName, type Test, testProgram } from "./tests.js";

export interface VerifyOptions extends SourceOptions, HostOptions {
  /** Runs only the tests whose names, such as `data.main.test_a`, match this regular expression. */
  run?: string | undefined;
  /** Runs only the tests of these packages, which may hold `*`, `?` and `[...]`. */
  namespaces?: readonly string[] | undefined;
  /** Measures which lines of the policies the tests reach. */
  coverage?: boolean | undefined;
}

export interface VerifyReport extends Report {
  coverage?: Coverage | undefined;
}

/** Sources that are compiled together. */
interface Group {
  sources: readonly RegoSource[];
  compile: ProgramOptions;
  /** Whether a file's coverage is of interest. */
  measures(source: RegoSource): boolean;
}

const DEFAULT_FOLDER = "policy";

/** Runs the `test_` rules and Gatekeeper suites among policies. Finding none is an error. */
export async function verify(options: VerifyOptions = {}): Promise<VerifyReport> {
  return verifyPolicies(options).report;
}

export function verifyPolicies(
  options: VerifyOptions,
  traceOf: RunContext["traceOf"] = () => undefined,
): { report: VerifyReport; outcomes: Outcome[] } {
  const { namespaces = [], coverage = false } = options;
  const run = options.run === undefined ? undefined : patternOf(options.run);
  const found = findSources({ ...options, policy: pathsOf(options) });
  const host = hostOf(options);
  const inNamespaces = (name: string): boolean =>
    namespaces.length === 0 || namespaces.some((pattern) => matchesNamespace(pattern, name));
  const isChosen = (test: Test): boolean => inNamespaces(test.rule.namespace) && (run?.test(test.ref) ?? true);

  const groups = groupsOf(found).map((group) => ({ ...group, program: testProgram(group.sources, group.compile) }));
  const runs = groups.map(({ sources, compile, program, measures }) => {
    const tests = program.facts.plan.tests.filter(isChosen);
    const context = { data: found.data, host, compile, coverage, traceOf };
    const { outcomes, interpreter } = runTests(sources, program, tests, context);
    const lines = coverage ? interpreter.coverage() : [];
    const measured = sources.flatMap((source, i) =>
      lines[i] && measures(source) && !isRegoTest(source) ? [{ ...lines[i], file: source.path }] : [],
    );
    return { outcomes, measured };
  });
  const outcomes = runs.flatMap((each) => each.outcomes);
  const report: VerifyReport = reportOf(outcomes, { coverage });
  report.notices.unshift(...found.notices, ...groups.flatMap(({ program }) => program.facts.plan.notices));
  if (coverage) report.coverage = coverageOf(runs.flatMap(({ measured }) => measured));

  const known = groups.flatMap(({ program }) => program.facts.plan.tests);
  requireTests(report, known, found, options);
  return { report, outcomes };
}

function pathsOf({ policy, modules, cwd }: VerifyOptions): readonly string[] {
  if (policy || modules) return policy ?? [];
  if (existsSync(resolve(cwd ?? "", DEFAULT_FOLDER))) return [DEFAULT_FOLDER];
  throw new PolicyError(`no tests found: there is no ./${DEFAULT_FOLDER} folder; name the policies with -p`);
}

function patternOf(text: string): RegExp {
  try {
    return text.startsWith("(?i)") ? new RegExp(text.slice("(?i)".length), "i") : new RegExp(text);
  } catch (error) {
    throw new UsageError(`--run is not valid: ${(error as Error).message}`);
  }
}

function groupsOf({ rego, packs, compile }: PolicySources): Group[] {
  const groups: Group[] = [];
  if (rego.some(({ text }) => text.includes("test_"))) {
    groups.push({ sources: rego, compile, measures: ({ path }) => !path.startsWith("builtin:") });
  }
  if (packs.length > 0) {
    const sources = packSources(packs, { tests: true });
    groups.push({ sources, compile: { cacheDir: compile.cacheDir }, measures: () => true });
  }
  return groups;
}

/** A choice that runs nothing, or names a package without tests, must not pass. */
function requireTests(report: Report, known: readonly Test[], { paths }: PolicySources, options: VerifyOptions): void {
  const packages = [...new Set([...known.map(({ rule }) => rule), ...report.rules].map((rule) => rule.namespace))];
  const idle = options.namespaces?.find((pattern) => !packages.some((name) => matchesNamespace(pattern, name)));
  if (idle !== undefined && packages.length > 0) {
    throw new PolicyError(
      `no tests are in the namespace "${idle}"; those with tests are: ${packages.sort().join(", ")}`,
    );
  }
  if (report.results.length + report.errors.length > 0) return;
  const example = known[0] ? `; their names are like ${fullName(known[0])}` : "";
  if (options.run !== undefined) throw new PolicyError(`no tests match --run ${options.run}${example}`);
  const where = paths.join(", ") || "what was given";
  throw new PolicyError(`no tests found in ${where}: a test is a rule named test_..., or a Gatekeeper Suite`);
}
