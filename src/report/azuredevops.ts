import { inertText, terminalLine } from "../model/escape.js";
import type { Finding } from "../model/finding.js";
import type { Report, Result } from "../model/report.js";
import { errorText, fullMessage, joinLines, shownMessage } from "./text.js";
import { findingsAt, summaryLine, totalsOf } from "./totals.js";

export function formatAzureDevOps(report: Report): string {
  return joinLines([
    ...report.errors.map((error) => issue("error", error.file ?? "", errorText(error))),
    ...report.results.flatMap(sectionLines),
    summaryLine(totalsOf(report)),
  ]);
}

function sectionLines(result: Result): string[] {
  const { file, namespace, successes, findings } = result;
  const policies = successes + findings.length;
  return [
    `##[section]${terminalLine(`Testing '${file}' against ${policies} policies in namespace '${namespace}'`)}`,
    "##[group]See conftest results",
    ...findingsAt(result).map((finding) => findingLine(finding, file)),
    ...(successes > 0 ? [terminalLine(`success file=${file} ${successes}`)] : []),
    "##[endgroup]",
  ];
}

function findingLine(finding: Finding, file: string): string {
  const [level, message] = [finding.level, shownMessage(finding)];
  if (level === "skipped" || level === "dryrun") return terminalLine(`${level} file=${file} ${message}`);
  return issue(level === "failure" ? "error" : "warning", file, fullMessage(finding));
}

/** The agent decodes a few `%` sequences and leaves any other `%` alone. */
function issue(type: string, file: string, message: string): string {
  const data = inertText(`file=${file} --> ${message}`)
    .replace(/%(?=0D|0A|3B|5D|25|AZP25)/gi, "%AZP25")
    .replace(/[\r\n]/g, encodeURIComponent);
  return `##vso[task.logissue type=${type}] ${data}`;
}
