import { findPolicies, KINDS } from "../kinds/kinds.js";
import { PolicycheckError, PolicyError, UsageError } from "../model/errors.js";
import { type Notice, noticeTexts } from "../model/notice.js";
import { declareOptions, type Option, type ValuesOf, validOptions } from "../model/option.js";
import { SWITCH, TEXT } from "../model/option-types.js";
import type { Report } from "../model/report.js";
import { hostOf } from "../policy/host.js";
import { matchesNamespace } from "../policy/namespaces.js";
import { POLICY_OPTIONS } from "../policy/options.js";
import { DEFAULT_FOLDER } from "../policy/sources.js";
import { withFormatOptions } from "../report/formats.js";
import { type Coverage, coverageOf } from "../verify/coverage.js";
import type { RunContext, TestExecution } from "../verify/run-tests.js";
import { fullName, type Test } from "../verify/tests.js";
import { findConfig } from "./config.js";
import { SETTINGS_OPTIONS, withConftestSettings } from "./conftest-settings.js";
import { CONFIG_OPTIONS, SELECTION_OPTIONS } from "./options.js";
import { policySets } from "./policy-sets.js";
import { repositoryPaths } from "./repository.js";

export const VERIFY_OPTIONS = {
  ...POLICY_OPTIONS,
  ...SETTINGS_OPTIONS,
  namespaces: { ...SELECTION_OPTIONS.namespaces, help: "run only this package's tests; may hold *" } as Option<
    readonly string[]
  >,
  config: {
    ...CONFIG_OPTIONS.config,
    help: "names the policies when no path does (default: policycheck.yaml)",
  } as Option<string | false>,
  ...declareOptions({
    run: { type: TEXT, short: "r", argument: "regex", help: "run only the tests whose names match" },
    coverage: { type: SWITCH, help: "measure which lines of the policies the tests reach" },
  }),
};

export interface VerifyOptions extends ValuesOf<typeof VERIFY_OPTIONS> {}

export interface VerifyReport extends Report {
  coverage?: Coverage | undefined;
}

/** Does all that `policycheck verify` does. Finding no tests is an error. */
export async function verify(options: VerifyOptions = {}): Promise<VerifyReport> {
  const { policy, modules, configFile } = validOptions(VERIFY_OPTIONS, options);
  // A program that names its policies gets no settings from the folder that it happens to run in.
  return verifyPolicies({ ...options, configFile: configFile ?? (policy || modules ? false : undefined) }).report;
}

export function verifyPolicies(
  given: VerifyOptions,
  traceOf: RunContext["traceOf"] = () => undefined,
): { report: VerifyReport; executions: TestExecution[] } {
  const notices: Notice[] = [];
  const options = withConftestSettings(VERIFY_OPTIONS, given, given, notices);
  const { namespaces = [], coverage = false, cwd } = options;
  const run = options.run === undefined ? undefined : patternOf(options.run);
  const choice = { run, namespaces, coverage, cwd, traceOf, host: hostOf(options) };
  const found = policySets(options).map((set) => findPolicies({ ...options, ...set }));
  const runs = found.flatMap((sources) => KINDS.flatMap(({ tests }) => tests?.(sources, choice) ?? []));
  const reports = runs.map(({ report }) => report);
  const report: VerifyReport = {
    results: reports.flatMap(({ results }) => results),
    rules: [...new Map(reports.flatMap(({ rules }) => rules).map((rule) => [rule.id, rule])).values()],
    errors: reports.flatMap(({ errors }) => errors),
    notices: noticeTexts([{ notices }, ...found, ...reports].flatMap((each) => each.notices)),
    ...(coverage && { coverage: coverageOf(runs.flatMap(({ measured }) => measured)) }),
  };
  const known = runs.flatMap((each) => each.known);
  const paths = found.flatMap((sources) => sources.paths);
  requireTests(report, known, paths, options);
  if (report.errors.length === 0 && report.results.every(({ findings }) => findings[0]?.level === "skipped"))
    report.errors.push({ message: "nothing was tested: every test is skipped" });
  return {
    report: withFormatOptions(report, { paths: repositoryPaths(cwd) }),
    executions: runs.flatMap(({ executions }) => executions),
  };
}

/** The files and folders whose change can change the result. */
export function pathsReadByVerify(given: VerifyOptions): string[] {
  const paths: string[] = [];
  try {
    const options = withConftestSettings(VERIFY_OPTIONS, given, given);
    if (!options.policy) paths.push(DEFAULT_FOLDER, findConfig(options) ?? DEFAULT_FOLDER);
    for (const { policy, data } of policySets(options)) paths.push(...policy, ...data);
  } catch (error) {
    // The run itself reports a broken configuration, and only an edit to that file can fix it.
    if (!(error instanceof PolicycheckError)) throw error;
  }
  return paths;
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
