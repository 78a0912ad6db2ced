import { uncheckedByReason, uncheckedPlace } from "../../model/account.js";
import { groupBy } from "../../model/collections.js";
import { terminalLine, terminalText } from "../../model/escape.js";
import type { Finding } from "../../model/finding.js";
import { compareStrings } from "../../model/order.js";
import type { Report } from "../../model/report.js";
import { tallyOf } from "../breakdown.js";
import type { FormatOptions } from "../options.js";
import { painter } from "../paint.js";
import { joinLines, placeText } from "../text.js";
import { allFindings } from "../totals.js";
import { countPhrases } from "../verdict.js";
import { displayWidth } from "../width.js";
import { findingLines, headline, type Screen } from "./entry.js";
import { framerOf } from "./frame.js";
import { summaryBlocks } from "./summary.js";

const mostPlaces = 5;

/** For a person at a terminal. Errors come last, beside the verdict, where they cannot scroll out of sight. */
export function formatPretty(report: Report, options: FormatOptions): string {
  const screen = { paint: painter(options), width: Math.min(Math.max(options.width || 100, 40), 160) };
  const files = groupBy(
    allFindings(report).filter((finding) => isListed(finding, options)),
    ({ location }) => location.file,
  );
  const blocks = [
    report.results.flatMap(({ prints = [] }) => prints.map((text) => screen.paint(terminalText(text), "dim"))),
    options.verbose ? passedTests(report, screen) : [],
    ...[...files]
      .sort(([a], [b]) => compareStrings(a, b))
      .flatMap(([file, findings]) => fileBlocks(file, findings, options, screen)),
    ...uncheckedBlocks(report, screen),
    ...errorBlocks(report, screen),
    ...summaryBlocks(report, options, screen),
  ];
  return blocks
    .filter((lines) => lines.length > 0)
    .map(joinLines)
    .join("\n");
}

/** A baseline exists to keep old findings out of sight: they are counted, and listed only on request. */
function isListed({ level, exemption }: Finding, { suppressExceptions, verbose }: FormatOptions): boolean {
  return level !== "exception" || (!suppressExceptions && (exemption?.by !== "baseline" || verbose === true));
}

function passedTests({ results }: Report, { paint }: Screen): string[] {
  return results.flatMap(({ test, successes }) =>
    test !== undefined && successes > 0 ? [`  ${paint("PASS", "bold", "green")}  ${terminalLine(test)}`] : [],
  );
}

function fileBlocks(file: string, findings: Finding[], { sourceText }: FormatOptions, screen: Screen): string[][] {
  const text = findings.some(({ location }) => location.line !== undefined) ? sourceText?.(file) : undefined;
  const frame = text === undefined ? undefined : framerOf(text);
  const inOrder = findings.toSorted(
    ({ location: a }, { location: b }) => (a.line ?? 0) - (b.line ?? 0) || (a.column ?? 0) - (b.column ?? 0),
  );
  return [
    [heading(terminalLine(placeText({ file })), countPhrases(tallyOf(file, findings).counts).join(", "), screen)],
    ...inOrder.map((finding) => findingLines(finding, frame, screen)),
  ];
}

function uncheckedBlocks({ unchecked = [] }: Report, screen: Screen): string[][] {
  if (unchecked.length === 0) return [];
  const blocks = uncheckedByReason(unchecked).map(({ reason, next, items }) => {
    const places = items.slice(0, mostPlaces).map((item) => screen.paint(terminalLine(uncheckedPlace(item)), "cyan"));
    const more = items.length > mostPlaces ? [`and ${items.length - mostPlaces} more`] : [];
    const details = [...places, ...more, terminalLine(`Next: ${next}`)].map((line) => " ".repeat(8) + line);
    return [...headline(["SKIP", "yellow"], reason, screen), ...details];
  });
  return [[heading("Not checked", String(unchecked.length), screen)], ...blocks];
}

function errorBlocks({ errors }: Report, screen: Screen): string[][] {
  if (errors.length === 0) return [];
  const lines = errors.flatMap((error) =>
    headline(
      ["ERROR", "red"],
      error.file === undefined ? error.message : `${placeText(error)}: ${error.message}`,
      screen,
    ),
  );
  return [[heading("Could not check", String(errors.length), screen)], lines];
}

function heading(title: string, note: string, { paint, width }: Screen): string {
  const rule = "─".repeat(Math.max(2, Math.min(width, 100) - displayWidth(title) - note.length - 2));
  return `${paint(title, "bold")} ${paint(`${rule} ${note}`, "dim")}`;
}
