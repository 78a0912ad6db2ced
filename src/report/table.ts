import { inertText } from "../model/escape.js";
import type { Level } from "../model/finding.js";
import type { Report } from "../model/report.js";
import type { FormatOptions } from "./options.js";
import { errorText, fullMessage, joinLines } from "./text.js";
import { findingsAt } from "./totals.js";
import { displayWidth, padEnd, widest } from "./width.js";

const header = ["RESULT", "FILE", "NAMESPACE", "MESSAGE"];
const order: Level[] = ["exception", "dryrun", "warning", "skipped", "failure"];

/** One enormous message must not pad every other row to its width. */
const widestColumn = 1000;

export function formatTable(report: Report, options: FormatOptions): string {
  const rows = rowsOf(report, options).flatMap(splitRow);
  if (rows.length === 0) return "";
  const widths = header.map((title, i) => Math.min(widestColumn, widest([title, ...rows.map((row) => row[i] ?? "")])));
  const border = (left: string, middle: string, right: string): string =>
    left + widths.map((width) => "─".repeat(width + 2)).join(middle) + right;
  const line = (cells: string[], align: (text: string, width: number) => string): string =>
    `│ ${widths.map((width, i) => align(cells[i] ?? "", width)).join(" │ ")} │`;
  return joinLines([
    border("┌", "┬", "┐"),
    line(header, centre),
    border("├", "┼", "┤"),
    ...rows.map((row) => line(row, padEnd)),
    border("└", "┴", "┘"),
  ]);
}

function rowsOf({ results, errors }: Report, { verbose }: FormatOptions): string[][] {
  const rows: string[][] = [];
  for (const result of results) {
    const { file, namespace, successes, test } = result;
    for (let i = 0; i < successes; i++) rows.push(["success", file, namespace, (verbose && test) || "SUCCESS"]);
    for (const finding of findingsAt(result, order)) rows.push([finding.level, file, namespace, fullMessage(finding)]);
  }
  for (const error of errors) rows.push(["error", error.file ?? "", "", errorText(error)]);
  return rows;
}

/** A row whose cells hold line breaks, as several rows of one line. Blank lines are dropped. */
function splitRow(row: string[]): string[][] {
  const cells = row.map((cell) =>
    inertText(cell.trim())
      .replaceAll("\t", " ".repeat(8))
      .split(/\r?\n/)
      .filter((line) => line.trim() !== ""),
  );
  const height = Math.max(...cells.map((lines) => lines.length));
  return Array.from({ length: height }, (_, i) => cells.map((lines) => lines[i] ?? ""));
}

function centre(text: string, width: number): string {
  return padEnd(" ".repeat(Math.floor((width - displayWidth(text)) / 2)) + text, width);
}
