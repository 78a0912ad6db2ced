import { terminalLine } from "../model/escape.js";
import type { Level } from "../model/finding.js";
import type { Report } from "../model/report.js";
import type { FormatOptions } from "./options.js";
import { resultPrefix } from "./stdout.js";
import { errorText, joinLines, shownMessage } from "./text.js";
import { findingsAt } from "./totals.js";

const sections: { level: Level; status: string; heading?: string }[] = [
  { level: "failure", status: "not ok" },
  { level: "warning", status: "not ok", heading: "# warnings" },
  { level: "dryrun", status: "ok", heading: "# dryrun" },
  { level: "exception", status: "ok", heading: "# exceptions" },
  { level: "skipped", status: "ok", heading: "# skip" },
];

export function formatTap({ results, errors }: Report, { verbose }: FormatOptions): string {
  const lines: string[] = [];
  let tests = 0;
  for (const result of results) {
    const prefix = resultPrefix(result);
    for (const { level, status, heading } of sections) {
      const findings = findingsAt(result, [level]);
      if (heading !== undefined && findings.length > 0) lines.push(heading);
      for (const finding of findings) {
        const { explanation = [] } = finding;
        lines.push(testLine(status, ++tests, `${prefix} ${shownMessage(finding)}`));
        for (const line of explanation) lines.push(terminalLine(`# ${line}`));
      }
    }
    if (result.successes > 0) lines.push("# successes");
    const success = `${prefix} ${(verbose && result.test) || "SUCCESS"}`;
    for (let i = 0; i < result.successes; i++) lines.push(testLine("ok", ++tests, success));
  }
  if (errors.length > 0) lines.push("# errors");
  for (const error of errors) lines.push(testLine("not ok", ++tests, `- ${error.file ?? ""} - ${errorText(error)}`));
  return tests === 0 ? "" : `1..${tests}\n${joinLines(lines)}`;
}

/** An unescaped `# TODO` or `# SKIP` in a description would turn a failure into a pass. */
function testLine(status: string, number: number, description: string): string {
  return `${status} ${number} ${terminalLine(description).replace(/(?<!\\)(\\*)#(?=\s*(?:todo|skip))/gi, "$1$1\\#")}`;
}
