import type { Finding } from "../model/finding.js";
import type { Notice } from "../model/notice.js";
import type { CheckError, ReportDraft, Result } from "../model/report.js";
import { traceLines } from "../policy/interpreter.js";
import { explanationOf } from "./explanation.js";
import type { TestExecution } from "./run-tests.js";
import { fullName, type Test } from "./tests.js";

export function reportOf(executions: readonly TestExecution[], { coverage }: { coverage: boolean }): ReportDraft {
  const idle = executions.filter(
    ({ test, status, cases }) => test.kind === "cases" && status === "passed" && !cases[0],
  );
  return {
    results: executions.filter(({ error, prints }) => !error || prints.length > 0).map(resultOf),
    rules: executions.map(({ test }) => test.rule),
    errors: executions.flatMap((execution) => errorsOf(execution, coverage)),
    notices: [
      ...idle.map(({ test }) => noticeOn(test, "empty-test", "has no cases, so it tests nothing")),
      ...executions.flatMap(({ notices }) => notices),
      ...executions.flatMap(({ test, unreadable }) =>
        unreadable.map((reason) => noticeOn(test, "unparsed-in-policy", `could not parse ${reason}`)),
      ),
    ],
  };
}

function noticeOn({ name, rule: { file, line, id } }: Test, code: string, text: string): Notice {
  return { code, message: `${name} ${text}`, file, line, rule: id };
}

/** conftest gives a test's result no namespace. */
function resultOf(execution: TestExecution): Result {
  const { test, status, prints, interpreted } = execution;
  const { rule } = test;
  const finding = { message: fullName(test), rule, location: { file: rule.file, line: rule.line } };
  const findings: Finding[] = [];
  if (status === "failed") findings.push({ ...finding, level: "failure", explanation: explanationOf(execution) });
  if (status === "skipped") findings.push({ ...finding, level: "skipped" });
  const passed = status === "passed";
  const traces = interpreted?.trace && [{ query: test.name, passed, lines: traceLines(interpreted) }];
  return { file: rule.file, namespace: "", test: fullName(test), successes: Number(passed), findings, prints, traces };
}

function errorsOf({ test, error, interpreted }: TestExecution, coverage: boolean): CheckError[] {
  const { file, line } = test.rule;
  if (error) return [{ file, line, message: `${fullName(test)}: ${error.message}` }];
  if (!coverage || !interpreted?.error) return [];
  return [{ file, line, message: `${fullName(test)}: its coverage could not be measured: ${interpreted.error}` }];
}
