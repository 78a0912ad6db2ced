import type { Report } from "../model/report.js";
import { terminalText } from "../report/escape.js";
import { caseExplanation, explanationOf, indented } from "./explanation.js";
import type { Outcome } from "./run-tests.js";
import { fullName } from "./tests.js";

const RULE = "-".repeat(80);
const WORDS = { passed: "PASS", failed: "FAIL", skipped: "SKIPPED", error: "ERROR" } as const;

/** The layout of `conftest verify --report`, which counts each case of a parameterised test. */
export function opaReport(outcomes: readonly Outcome[], { results }: Report): string {
  const failed = outcomes.filter(({ status }) => status === "failed");
  const statuses = outcomes.flatMap(({ status, cases }) =>
    cases.length > 0 ? cases.map(({ passed }) => (passed ? "passed" : "failed")) : [status],
  );
  const lines = outcomes.flatMap((outcome, i) => [
    ...(i > 0 && outcomes[i - 1]?.test.rule.file !== outcome.test.rule.file ? [""] : []),
    ...summary(outcome),
  ]);
  // Only the cases of Gatekeeper suites have a namespace.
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

function heading({ test, status, milliseconds }: Outcome): string {
  const time = milliseconds < 1 ? `${(milliseconds * 1000).toFixed(0)}µs` : `${milliseconds.toFixed(3)}ms`;
  return `${fullName(test)}: ${WORDS[status]}${status === "skipped" ? "" : ` (${time})`}`;
}

function summary(outcome: Outcome): string[] {
  const { test, cases, prints, error } = outcome;
  return [
    `${test.rule.file}:${test.rule.line}:`,
    heading(outcome),
    ...indented(cases.map(({ names, passed }) => `${names.join(" / ")}: ${passed ? "PASS" : "FAIL"}`)),
    ...(prints.length > 0 ? ["", ...indented(prints), ""] : []),
    ...indented(error ? [error.message] : []),
  ];
}

function details(outcome: Outcome): string[] {
  const { lines = [], lastFailure = [] } = outcome.interpreted?.trace ?? {};
  const failedCases = outcome.cases
    .filter(({ passed }) => !passed)
    .flatMap((each) => [`${each.names.join(" / ")}: FAIL`, ...indented(caseExplanation(outcome, each))]);
  const [place, ...source] = lastFailure;
  // A rule index can keep the failed expression out of the trace.
  const last = place === undefined ? explanationOf(outcome) : [place, ...indented(source)];
  return [heading(outcome), "", ...indented(lines), "", ...indented(failedCases[0] ? failedCases : last), ""];
}
