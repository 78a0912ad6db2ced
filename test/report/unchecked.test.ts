import { formatReport } from "policycheck";
import { expect, test } from "vitest";
import { formats, incomplete, reportOf } from "./sample.js";

const signs: Record<(typeof formats)[number], string[]> = {
  stdout: ["0 exceptions, 1 error\n"],
  pretty: ["ERROR bad.yaml:7: bad indentation", "✖ Could not check everything"],
  json: ['"failures": [', '"msg": "could not check: bad indentation"', '"error": "bad indentation"'],
  tap: ["1..2\n", "not ok 2 - bad.yaml - could not check: bad indentation"],
  table: ["│ error   │ bad.yaml │"],
  junit: ['errors="1"', '<error message="Could not check" type="">could not check: bad indentation</error>'],
  github: ["::error file=bad.yaml,line=7::could not check: bad indentation"],
  azuredevops: ["##vso[task.logissue type=error] file=bad.yaml --> could not check: bad indentation"],
  sarif: ['"executionSuccessful":false', '"toolExecutionNotifications":[{"level":"error"', '"uri":"bad.yaml"'],
  gitlab: ['"severity": "blocker"', '"path": "bad.yaml"'],
  markdown: ["policycheck: Could not check everything", "| `bad.yaml:7` | bad indentation |"],
  prometheus: ["policycheck_success 0\n", "policycheck_errors 1\n"],
  html: ["<h1>Could not check everything</h1>", "bad.yaml:7"],
};

test.each(formats)("%s shows a file that could not be checked", (format) => {
  const text = formatReport(format, incomplete);
  for (const sign of signs[format]) expect(text).toContain(sign);
});

test.each(["pretty", "markdown", "html"] as const)("%s claims no passed rules after an error", (format) => {
  expect(formatReport(format, reportOf([]))).toContain("3 of 3 rules passed");
  expect(formatReport(format, incomplete)).not.toMatch(/rules pass|>Pass</i);
});

test.each(["pretty", "markdown", "html"] as const)("%s does not call an empty run a pass", (format) => {
  expect(formatReport(format, reportOf([], { results: [] }))).toContain("Nothing was checked");
});

test.each(formats.filter((format) => format !== "stdout" && format !== "prometheus"))(
  "%s shows an error that belongs to no file",
  (format) => {
    const text = formatReport(format, reportOf([], { results: [], errors: [{ message: "no answer" }] }));
    expect(text).toContain("no answer");
    expect(text).not.toContain("undefined");
  },
);
