import type { Level, Report, Result } from "../check/finding.js";
import { terminalLine } from "./escape.js";
import type { FormatOptions } from "./options.js";
import { subject } from "./stdout.js";
import { errorText, joinLines } from "./text.js";
import { findingsAt } from "./totals.js";

const sections: { level: Level; status: string; heading?: string }[] = [
  { level: "failure", status: "not ok" },
  { level: "warning", status: "not ok", heading: "# warnings" },
  { level: "dryrun", status: "ok", heading: "# dryrun" },
  { level: "exception", status: "ok", heading: "# exceptions" },
  { level: "skipped", status: "ok", heading: "# skip" },
];

/** One plan for each file and namespace, as in conftest. Errors come first, for consumers that stop at a second plan. */
export function formatTap({ results, errors }: Report, options: FormatOptions): string {
  const unchecked = errors.map((error, i) => testLine("not ok", i + 1, `- ${error.file ?? ""} - ${errorText(error)}`));
  return joinLines([
    ...(errors.length > 0 ? [`1..${errors.length}`, "# errors", ...unchecked] : []),
    ...results.flatMap((result) => resultLines(result, options)),
  ]);
}

function resultLines(result: Result, { verbose }: FormatOptions): string[] {
  const planned = result.successes + result.findings.length;
  if (planned === 0) return [];
  const lines = [`1..${planned}`];
  const prefix = subject(result);
  let number = 0;
  for (const { level, status, heading } of sections) {
    const findings = findingsAt(result, [level]);
    if (heading !== undefined && findings.length > 0) lines.push(heading);
    for (const { message, explanation = [] } of findings) {
      lines.push(testLine(status, ++number, `${prefix} ${message}`));
      for (const line of explanation) lines.push(terminalLine(`# ${line}`));
    }
  }
  if (result.successes > 0) lines.push("# successes");
  const success = `${prefix} ${(verbose && result.test) || "SUCCESS"}`;
  while (number < planned) lines.push(testLine("ok", ++number, success));
  return lines;
}

/** An unescaped `# TODO` or `# SKIP` in a description would turn a failure into a pass. */
function testLine(status: string, number: number, description: string): string {
  return `${status} ${number} ${terminalLine(description).replace(/(?<!\\)(\\*)#(?=\s*(?:todo|skip))/gi, "$1$1\\#")}`;
}
