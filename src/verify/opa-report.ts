import { terminalText } from "../model/escape.js";
import type { Report } from "../model/report.js";
import { caseExplanation, explanationOf, indented } from "./explanation.js";
import type { TestExecution } from "./run-tests.js";
import { fullName } from "./tests.js";

const RULE = "-".repeat(80);
const WORDS = { passed: "PASS", failed: "FAIL", skipped: "SKIPPED", error: "ERROR" } as const;

/** The layout of `conftest verify --report`, which counts each case of a parameterised test. */
export function opaReport(executions: readonly TestExecution[], { results }: Report): string {
  const failed = executions.filter(({ status }) => status === "failed");
  const statuses = executions.flatMap(({ status, cases }) =>
    cases.length > 0 ? cases.map(({ passed }) => (passed ? "passed" : "failed")) : [status],
  );
  const lines = executions.flatMap((execution, i) => [
    ...(i > 0 && executions[i - 1]?.test.rule.file !== execution.test.rule.file ? [""] : []),
    ...summary(execution),
  ]);
  // Results with a namespace come from other kinds of test than Rego rules.
  for (const { file, test, successes, findings } of results.filter(({ namespace }) => namespace !== "")) {
    const status = successes > 0 ? "passed" : findings[0]?.level === "skipped" ? "skipped" : "failed";
    const reasons = findings.flatMap(({ message, explanation = [] }) => [message, ...explanation]);
    statuses.push(status);
    lines.push(`${file}:`, `${test}: ${WORDS[status]}`, ...(status === "failed" ? indented(reasons) : []));
  }
  if (failed.length > 0) lines.push(RULE, "FAILURES", RULE, ...failed.flatMap(details));
  lines.push(RULE);
  for (const [status, word] of Object.entries(WORDS)) {
    const count = statuses.filter((each) => each === status).length;
    if (count > 0) lines.push(`${word}: ${count}/${statuses.length}`);
  }
  return lines.map((line) => `${terminalText(line)}\n`).join("");
}

function heading({ test, status, milliseconds }: TestExecution): string {
  const time = milliseconds < 1 ? `${(milliseconds * 1000).toFixed(0)}µs` : `${milliseconds.toFixed(3)}ms`;
  return `${fullName(test)}: ${WORDS[status]}${status === "skipped" ? "" : ` (${time})`}`;
}

function summary(execution: TestExecution): string[] {
  const { test, cases, prints, error } = execution;
  return [
    `${test.rule.file}:${test.rule.line}:`,
    heading(execution),
    ...indented(cases.map(({ names, passed }) => `${names.join(" / ")}: ${passed ? "PASS" : "FAIL"}`)),
    ...(prints.length > 0 ? ["", ...indented(prints), ""] : []),
    ...indented(error ? [error.message] : []),
  ];
}

function details(execution: TestExecution): string[] {
  const { lines = [], lastFailure = [] } = execution.interpreted?.trace ?? {};
  const failedCases = execution.cases
    .filter(({ passed }) => !passed)
    .flatMap((each) => [`${each.names.join(" / ")}: FAIL`, ...indented(caseExplanation(execution, each))]);
  const [place, ...source] = lastFailure;
  // A rule index can keep the failed expression out of the trace.
  const last = place === undefined ? explanationOf(execution) : [place, ...indented(source)];
  return [heading(execution), "", ...indented(lines), "", ...indented(failedCases[0] ? failedCases : last), ""];
}
