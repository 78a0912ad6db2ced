import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { matchesNamespace } from "../check/selection.js";
import { withoutEllipsis } from "../gatekeeper/suites.js";
import { PolicyError, UsageError } from "../model/errors.js";
import { noticeTexts } from "../model/notice.js";
import type { Report } from "../model/report.js";
import { POLICY_OPTIONS, withKnownNames } from "../option-names.js";
import { type HostOptions, hostOf } from "../policy/host.js";
import { requireLists } from "../policy/lists.js";
import { DEFAULT_FOLDER, findSources, type SourceOptions } from "../policy/sources.js";
import { type Coverage, coverageOf } from "./coverage.js";
import { runPolicies } from "./run-policies.js";
import type { Outcome, RunContext } from "./run-tests.js";
import { fullName, type Test } from "./tests.js";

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

/** Policies and data that are loaded together. */
export type PolicySet = Pick<SourceOptions, "policy" | "data">;

/** Runs the `test_` rules and Gatekeeper suites among policies. Finding none is an error. */
export async function verify(options: VerifyOptions = {}): Promise<VerifyReport> {
  requireLists(withKnownNames(options, { ...POLICY_OPTIONS, coverage: true, namespaces: true, run: true }));
  return verifyPolicies([options], options).report;
}

export function verifyPolicies(
  sets: readonly PolicySet[],
  options: VerifyOptions,
  traceOf: RunContext["traceOf"] = () => undefined,
): { report: VerifyReport; outcomes: Outcome[] } {
  const { namespaces = [], coverage = false, cwd } = options;
  const run = options.run === undefined ? undefined : patternOf(options.run);
  const choice = { run, namespaces, coverage, cwd, traceOf, host: hostOf(options) };
  const found = sets.map(({ policy, data }) =>
    findSources({ ...options, data, policy: pathsOf({ ...options, policy }).map(withoutEllipsis) }),
  );
  const runs = found.flatMap((sources) => runPolicies(sources, choice));
  const reports = runs.map(({ report }) => report);
  const report: VerifyReport = {
    results: reports.flatMap(({ results }) => results),
    rules: [...new Map(reports.flatMap(({ rules }) => rules).map((rule) => [rule.id, rule])).values()],
    errors: reports.flatMap(({ errors }) => errors),
    notices: noticeTexts(reports.flatMap(({ notices }) => notices)),
    ...(coverage && { coverage: coverageOf(runs.flatMap(({ measured }) => measured)) }),
  };
  const known = runs.flatMap((each) => each.known);
  const paths = found.flatMap((sources) => sources.paths);
  requireTests(report, known, paths, options);
  if (report.errors.length === 0 && report.results.every(({ findings }) => findings[0]?.level === "skipped"))
    report.errors.push({ message: "nothing was tested: every test is skipped" });
  return { report, outcomes: runs.flatMap(({ outcomes }) => outcomes) };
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

/** A choice that runs nothing, or names a package without tests, must not pass. */
function requireTests(report: Report, known: readonly Test[], paths: readonly string[], options: VerifyOptions): void {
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
