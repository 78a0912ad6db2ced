import type { Host } from "../../engine/builtins/builtin.js";
import { PolicycheckError } from "../../model/errors.js";
import { checkErrorOf, type ReportDraft, type Result, sortReport } from "../../model/report.js";
import type { Rule } from "../../model/rule.js";
import type { PolicyFile } from "../../policy/files.js";
import type { ProgramOptions } from "../../policy/program.js";
import { attempt } from "./attempt.js";
import { NAMESPACE } from "./constraint.js";
import { type SuiteTest, testsIn } from "./suite.js";
import { suiteTemplates } from "./suite-templates.js";
import { type Judgement, runTest } from "./suite-test.js";

export interface SuiteOptions {
  /** Chooses by the name of a test or of a case. `test//case` is a pattern for each. */
  run?: RegExp | undefined;
  host: Host;
  compile: ProgramOptions;
  cwd?: string | undefined;
}

/** Runs the Suites among the files, and gives a result for each case. */
export function verifySuites(files: readonly PolicyFile[], { run, host, compile, cwd }: SuiteOptions): ReportDraft {
  const read = files.flatMap<SuiteTest | PolicycheckError>((file) => attempt(() => testsIn(file)));
  const tests = read.filter((test): test is SuiteTest => !(test instanceof Error));
  const chosen = run ? choose(tests, run) : tests;
  // The same program serves whatever `run` chooses, so that choosing compiles nothing.
  const references =
    chosen.length > 0 ? tests.filter(({ skip }) => !skip).map(({ field }) => field.at("template")) : [];
  const ready = suiteTemplates(references, host, compile, cwd);
  const attempts = chosen.flatMap((test) => attempt(() => runTest(test, ready, cwd)));
  const judgements = attempts.filter((attempted): attempted is Judgement => !(attempted instanceof Error));
  const errors = [...read, ...attempts].filter((attempted) => attempted instanceof PolicycheckError);
  return sortReport({
    results: judgements.map(resultOf),
    rules: judgements.map(ruleOf),
    errors: errors.map(checkErrorOf),
    notices: judgements.flatMap(({ notices = [] }) => notices),
  });
}

function choose(tests: readonly SuiteTest[], run: RegExp): SuiteTest[] {
  const [ofTest, ofCase] = run.source.split("\\/\\/").map((half) => patternOf(half, run.flags));
  return tests.flatMap((test) => {
    const isChosen = (name: string): boolean =>
      ofTest && ofCase
        ? ofTest.test(test.name) && ofCase.test(name)
        : [test.name, name, `${test.name}/${name}`].some((candidate) => run.test(candidate));
    const cases = test.cases.filter(({ name }) => isChosen(name));
    return (test.cases.length > 0 ? cases.length > 0 : isChosen("")) ? [{ ...test, cases }] : [];
  });
}

/** Splitting a valid pattern at `//` can leave halves that are not valid, and those give undefined. */
function patternOf(source: string, flags: string): RegExp | undefined {
  try {
    return new RegExp(source, flags);
  } catch {
    return undefined;
  }
}

function ruleOf({ name, field }: Judgement): Rule {
  return { id: name, namespace: NAMESPACE, file: field.document.file, line: field.place().line };
}

function resultOf(judgement: Judgement): Result {
  const { name, field, fault, prints } = judgement;
  const { file } = field.document;
  const result = { file, namespace: NAMESPACE, test: name, ...(prints?.length && { prints }) };
  if (!fault) return { ...result, successes: 1, findings: [] };
  const { at, ...finding } = fault;
  const location = { ...at.place(), file };
  return { ...result, successes: 0, findings: [{ ...finding, message: name, rule: ruleOf(judgement), location }] };
}
