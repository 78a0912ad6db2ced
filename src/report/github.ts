import type { Place } from "../model/errors.js";
import { inertText } from "../model/escape.js";
import type { Finding, Level } from "../model/finding.js";
import type { Report, Result } from "../model/report.js";
import type { FormatOptions } from "./options.js";
import { errorText, fullMessage, joinLines } from "./text.js";
import { findingsAt, summaryLine, totalsOf } from "./totals.js";

const annotations: Record<Level, { command: string; prefix: string }> = {
  failure: { command: "error", prefix: "" },
  warning: { command: "warning", prefix: "" },
  dryrun: { command: "notice", prefix: "Dry run: " },
  exception: { command: "notice", prefix: "" },
  skipped: { command: "notice", prefix: "Test was skipped: " },
};

/** Errors come first, because GitHub shows only a step's first ten annotations of a kind. */
export function formatGithub(report: Report, { githubHidePassed }: FormatOptions): string {
  const shown = report.results.filter(({ findings }) => !githubHidePassed || findings.length > 0);
  return joinLines([
    ...report.errors.map((error) => annotation("error", error, errorText(error))),
    ...shown.flatMap(groupLines),
    summaryLine(totalsOf(report)),
  ]);
}

function groupLines(result: Result): string[] {
  const { file, namespace, successes, findings } = result;
  const policies = successes + findings.length;
  const title = `Testing ${JSON.stringify(file)} against ${policies} policies in namespace ${JSON.stringify(namespace)}`;
  return [
    `::group::${commandData(title)}`,
    ...findingsAt(result).flatMap((finding) => findingLines(finding, file)),
    annotation("notice", { file }, `Number of successful checks: ${successes}`),
    "::endgroup::",
  ];
}

/** A finding that lies in another file, which may be outside the repository, is also shown on the file checked. */
function findingLines(finding: Finding, checked: string): string[] {
  const { command, prefix } = annotations[finding.level];
  const { file, line = 1 } = finding.location;
  const message = prefix + fullMessage(finding);
  const located = annotation(command, finding.location, message);
  if (file === checked || checked === "-" || checked === "Combined") return [located];
  return [located, annotation(command, { file: checked }, `(ORIGINATING FROM ${file} L${line}) ${message}`)];
}

function annotation(command: string, { file, line = 1 }: Place, message: string): string {
  const place =
    file === undefined ? "" : ` file=${commandData(file).replace(/[:,]/g, encodeURIComponent)},line=${line}`;
  return `::${command}${place}::${commandData(message)}`;
}

function commandData(text: string): string {
  return inertText(text).replace(/[%\r\n]/g, encodeURIComponent);
}
