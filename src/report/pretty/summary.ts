import { terminalLine } from "../../model/escape.js";
import type { Level } from "../../model/finding.js";
import type { Report } from "../../model/report.js";
import { type Tally, tallyByGroup, tallyByRule } from "../breakdown.js";
import type { FormatOptions } from "../options.js";
import type { Style } from "../paint.js";
import { totalsOf } from "../totals.js";
import { levelHeadings, levelsIn, type Verdict, verdictOf } from "../verdict.js";
import { padEnd, widest } from "../width.js";
import { badges, type Screen } from "./entry.js";
import { FEW_FINDINGS } from "./groups.js";

const marks: Record<Verdict["status"], [string, Style]> = {
  incomplete: ["✖", "red"],
  failure: ["✖", "red"],
  warning: ["▲", "yellow"],
  passed: ["✔", "green"],
};

export function verdictLine(report: Report, options: FormatOptions, { paint }: Screen): string {
  const { status, title, facts } = verdictOf(report, tallyByRule(report), options);
  const [mark, style] = marks[status];
  return `${paint(`${mark} ${title}`, "bold", style)}  ${facts.join(paint(" · ", "dim"))}`;
}

/** A few findings need no tables to sum them up. */
export function countTables(report: Report, screen: Screen): string[][] {
  const totals = totalsOf(report);
  const present = levelsIn(totals);
  if (present.reduce((sum, level) => sum + totals[level], 0) < FEW_FINDINGS) return [];

  const broken = tallyByRule(report).filter(({ findings }) => findings.length > 0);
  const groups = tallyByGroup(report);
  const tables: [string, Tally[]][] = [["By rule", broken]];
  if (groups.length > 1) tables.push(["By namespace or module", groups]);
  const nameWidth = widest(tables.flatMap(([heading, tallies]) => [heading, ...tallies.map(rowName)]));
  const room = screen.width - present.reduce((sum, level) => sum + levelHeadings[level].length + 2, 0);
  return tables.map((table) => countTable(table, present, Math.min(nameWidth, room), screen));
}

function countTable(
  [heading, tallies]: [string, Tally[]],
  present: Level[],
  width: number,
  { paint }: Screen,
): string[] {
  const cell = (count: number, level: Level): string =>
    paint(String(count || "·").padStart(levelHeadings[level].length), count === 0 ? "dim" : badges[level][1]);
  return [
    [paint(padEnd(heading, width), "bold"), ...present.map((level) => paint(levelHeadings[level], "dim"))].join("  "),
    ...tallies.map((tally) =>
      [padEnd(rowName(tally), width), ...present.map((level) => cell(tally.counts[level], level))].join("  "),
    ),
  ];
}

function rowName({ name }: Tally): string {
  return `  ${terminalLine(name || "(none)")}`;
}
