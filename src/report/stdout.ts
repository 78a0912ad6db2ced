import { oneLine, terminalText } from "../model/escape.js";
import type { Level } from "../model/finding.js";
import type { Report, Result } from "../model/report.js";
import type { FormatOptions } from "./options.js";
import { painter, type Style } from "./paint.js";
import { joinLines, shownMessage } from "./text.js";
import { findingsAt, summaryLine, type Totals, totalsOf } from "./totals.js";

const labels: Record<Level, [string, Style]> = {
  warning: ["WARN", "yellow"],
  failure: ["FAIL", "red"],
  dryrun: ["DRYRUN", "blue"],
  exception: ["EXCP", "cyan"],
  skipped: ["SKIP", "blue"],
};

export function formatStdout(report: Report, options: FormatOptions): string {
  if (options.tracing) return formatTraces(report, options);
  const paint = painter(options);
  const shown: Level[] = ["warning", "failure", "dryrun"];
  if (!options.suppressExceptions) shown.push("exception");
  if (options.verbose) shown.push("skipped");

  const lines = report.results.flatMap(({ prints = [] }) =>
    prints.map((text) => paint("PRNT ", "blue") + terminalText(`  ${text}\n`)),
  );
  for (const result of report.results) {
    for (const finding of findingsAt(result, shown)) {
      const { level, explanation = [] } = finding;
      lines.push(paint(...labels[level]) + terminalText(` ${resultPrefix(result)} ${shownMessage(finding)}`));
      for (const line of explanation) lines.push(terminalText(`  ${line}`));
    }
    if (options.verbose && result.test !== undefined && result.successes > 0) {
      lines.push(paint("PASS", "green") + terminalText(` ${resultPrefix(result)} ${result.test}`));
    }
  }
  const totals = totalsOf(report);
  lines.push("", paint(summaryLine(totals, options.verify), summaryStyle(totals)));
  return joinLines(lines);
}

/** What `--trace` prints: each query, then its trace. */
export function formatTraces({ results }: Report, options: FormatOptions): string {
  const paint = painter(options);
  return joinLines(
    results.flatMap(({ file, traces = [] }) =>
      traces.flatMap(({ query, passed, lines }) => [
        paint(terminalText(`file: ${oneLine(file)} | query: ${query}`), passed ? "green" : "red"),
        ...lines.map((line) => paint("TRAC ", "blue") + terminalText(`  ${line}`)),
      ]),
    ),
  );
}

/** `- file - namespace -`, as conftest writes it before a message. */
export function resultPrefix({ file, namespace }: Pick<Result, "file" | "namespace">): string {
  return oneLine(`${file === "-" ? "-" : `- ${file}`} ${namespace === "-" ? "-" : `- ${namespace} -`}`);
}

function summaryStyle({ errors, failure, warning, exception }: Totals): Style {
  if (errors + failure > 0) return "red";
  if (warning > 0) return "yellow";
  return exception > 0 ? "cyan" : "green";
}
