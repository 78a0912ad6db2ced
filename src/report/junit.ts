import { groupBy } from "../model/collections.js";
import { loggingCommand } from "../model/escape.js";
import type { Level } from "../model/finding.js";
import type { CheckError, Report, Result } from "../model/report.js";
import type { FormatOptions } from "./options.js";
import { errorText, fullMessage, joinLines, shownMessage } from "./text.js";
import { findingsAt } from "./totals.js";

interface TestCase {
  name: string;
  outcome?: { element: "failure" | "error" | "skipped"; text: string };
}

const order: Level[] = ["warning", "failure", "skipped", "dryrun"];

/** Suites keep conftest's names, so that a CI server's history of each test carries on. */
export function formatJunit({ results, errors }: Report, options: FormatOptions): string {
  const suites = [...groupBy(results, ({ namespace }) => namespace)].flatMap(([namespace, members]) =>
    suiteLines(
      `conftest.${namespace}`,
      members.flatMap((result) => casesOf(result, options)),
      options,
    ),
  );
  const body = suiteLines("policycheck.errors", errors.map(errorCase), options).concat(suites);
  return `<?xml version="1.0" encoding="UTF-8"?>\n<testsuites>${body.length > 0 ? "\n" : ""}${joinLines(body)}</testsuites>\n`;
}

function casesOf(result: Result, { junitHideMessage, verbose }: FormatOptions): TestCase[] {
  const nameFor = (message: string): string =>
    junitHideMessage || message === "" ? result.file : `${result.file} - ${message.split("\n", 1)[0]}`;
  const cases = findingsAt(result, order).map((finding): TestCase => {
    const element = finding.level === "failure" || finding.level === "warning" ? "failure" : "skipped";
    return { name: nameFor(shownMessage(finding)), outcome: { element, text: fullMessage(finding) } };
  });
  for (let i = 0; i < result.successes; i++) cases.push({ name: nameFor((verbose && result.test) || "") });
  return cases;
}

function errorCase(error: CheckError): TestCase {
  return { name: error.file ?? "policycheck", outcome: { element: "error", text: errorText(error) } };
}

function suiteLines(name: string, cases: TestCase[], { version = "" }: FormatOptions): string[] {
  if (cases.length === 0) return [];
  const count = (element: string): number => cases.filter(({ outcome }) => outcome?.element === element).length;
  const errors = count("error") > 0 ? ` errors="${count("error")}"` : "";
  const className = xml(name.slice(name.lastIndexOf("/") + 1));
  return [
    `\t<testsuite tests="${cases.length}" failures="${count("failure")}"${errors} time="0.000" name="${xml(name)}">`,
    "\t\t<properties>",
    `\t\t\t<property name="policycheck.version" value="${xml(version)}"></property>`,
    "\t\t</properties>",
    ...cases.map(
      ({ name, outcome }) =>
        `\t\t<testcase classname="${className}" name="${xml(name)}" time="0.000">${outcomeXml(outcome)}</testcase>`,
    ),
    "\t</testsuite>",
  ];
}

function outcomeXml(outcome: TestCase["outcome"]): string {
  if (outcome === undefined) return "";
  const text = xml(outcome.text);
  const elements = {
    failure: `<failure message="Failed" type="">${text}</failure>`,
    error: `<error message="Could not check" type="">${text}</error>`,
    skipped: `<skipped message="${text}"></skipped>`,
  };
  return `\n\t\t\t${elements[outcome.element]}\n\t\t`;
}

const entities: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&#34;", "'": "&#39;" };

/** XML has no way to write most control characters, even as references: they become U+FFFD. */
function xml(text: string): string {
  return text
    .replace(/(?![\t\n\r\u007f-\u009f])[\p{Cc}\p{Cs}\ufffe\uffff]/gu, "\ufffd")
    .replace(
      /[&<>"'\p{Cc}\u202a-\u202e\u2066-\u2069]/gu,
      (character) => entities[character] ?? `&#x${character.charCodeAt(0).toString(16).toUpperCase()};`,
    )
    .replace(loggingCommand, "#&#35;");
}
