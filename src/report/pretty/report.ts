import { uncheckedByReason, uncheckedPlace } from "../../model/account.js";
import { terminalLine, terminalText } from "../../model/escape.js";
import type { Finding } from "../../model/finding.js";
import type { Report } from "../../model/report.js";
import type { FormatOptions } from "../options.js";
import { painter } from "../paint.js";
import { joinLines, placeText } from "../text.js";
import { allFindings } from "../totals.js";
import { heading, headline, type Screen, wrap } from "./entry.js";
import { ruleGroups, testGroups } from "./groups.js";
import { countTables, verdictLine } from "./summary.js";

const mostPlaces = 5;

/** For a person at a terminal. Failures and errors come last, beside the verdict, where they do not scroll out of sight. */
export function formatPretty(report: Report, options: FormatOptions): string {
  const screen = { paint: painter(options), width: Math.min(Math.max(options.width || 100, 40), 160) };
  const findings = allFindings(report).filter((finding) => isListed(finding, options));
  const groups = (options.verify ? testGroups : ruleGroups)(findings, options, screen);
  const blocks = [
    report.results.flatMap(({ prints = [] }) => prints.map((text) => screen.paint(terminalText(text), "dim"))),
    options.verbose ? passedTests(report, screen) : [],
    ...offBlocks(report, screen),
    ...groups.filter(({ fails }) => !fails).flatMap((group) => group.blocks),
    ...uncheckedBlocks(report, screen),
    ...(options.verify ? [] : countTables(report, screen)),
    ...groups.filter(({ fails }) => fails).flatMap((group) => group.blocks),
    ...errorBlocks(report, screen),
    [verdictLine(report, options, screen)],
  ];
  return blocks
    .filter((lines) => lines.length > 0)
    .map(joinLines)
    .join("\n");
}

/** A baseline exists to keep old findings out of sight: they are counted, and listed only on request. */
function isListed({ level, exemption }: Finding, { suppressExceptions, verbose, showAll }: FormatOptions): boolean {
  return (
    level !== "exception" || (!suppressExceptions && (exemption?.by !== "baseline" || Boolean(verbose || showAll)))
  );
}

function passedTests({ results }: Report, { paint }: Screen): string[] {
  return results.flatMap(({ test, successes }) =>
    test !== undefined && successes > 0 ? [`  ${paint("PASS", "bold", "green")}  ${terminalLine(test)}`] : [],
  );
}

function offBlocks({ off = [] }: Report, screen: Screen): string[][] {
  if (off.length === 0) return [];
  const lines = wrap(off.join(", "), screen.width - 2).map((line) => `  ${terminalLine(line)}`);
  return [[heading("Turned off", String(off.length), screen)], lines];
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
