import { fromWire } from "../engine/wire.js";
import { renderRego } from "../model/render.js";
import type { Failure } from "../policy/interpreter.js";
import { type Case, namesOf } from "./cases.js";
import type { TestExecution } from "./run-tests.js";

const LONGEST_VALUE = 1000;
const LONGEST_NAME = 80;
const MOST_SOURCE_LINES = 6;

/** Where a failed test stopped, and the values there. */
export function explanationOf(execution: TestExecution): string[] {
  const { test, value, cases, interpreted } = execution;
  const failedCases = cases.filter(({ passed }) => !passed);
  const place = `${test.rule.file}:${test.rule.line}:`;
  const stopped = interpreted?.error ? [`no more is known: ${interpreted.error}`] : [];
  if (failedCases.length > 0) {
    return [
      `${place} ${failedCases.length} of ${cases.length} cases failed`,
      ...failedCases.flatMap((each) => [
        `case ${each.names.join(" / ")}`,
        ...indented(caseExplanation(execution, each)),
      ]),
      ...stopped,
    ];
  }
  const failures = (interpreted?.failures ?? []).flatMap(({ failure }) => failureLines(failure));
  if (failures.length > 0) return [...failures, ...stopped];
  return [
    `${place} ${test.name} is ${value === undefined ? "undefined" : cut(renderRego(value))}, not true`,
    ...stopped,
  ];
}

export function caseExplanation({ interpreted }: TestExecution, { names }: Case): string[] {
  const wanted = JSON.stringify(names);
  const found = interpreted?.failures?.find((each) => JSON.stringify(namesOf(fromWire(each.case ?? null))) === wanted);
  return found ? failureLines(found.failure) : [];
}

function failureLines({ file, line, text, values, causes }: Failure, lead = ""): string[] {
  const [first, ...rest] = text.split(/\r?\n/).map((part) => cut(part.trim()));
  const shown = rest.length < MOST_SOURCE_LINES ? rest : [...rest.slice(0, MOST_SOURCE_LINES - 2), "..."];
  const described = values.flatMap(({ text: written, value: [wire] }) => {
    const value = wire === undefined ? "undefined" : renderRego(fromWire(wire));
    const isLiteral = written.replace(/\s/g, "") === value.replace(/\s/g, "");
    return isLiteral ? [] : [`${cut(written.replace(/\s*\n\s*/g, " "), LONGEST_NAME)} is ${cut(value)}`];
  });
  return [
    `${lead}${file}:${line}: ${first}`,
    ...indented([...indented(shown), ...described, ...causes.flatMap((cause) => failureLines(cause, "failed at "))]),
  ];
}

export function indented(lines: readonly string[]): string[] {
  return lines.map((line) => `  ${line}`);
}

function cut(text: string, longest = LONGEST_VALUE): string {
  return text.length > longest ? `${text.slice(0, longest).toWellFormed()}...` : text;
}
