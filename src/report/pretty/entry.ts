import { inertText, terminalLine, terminalText } from "../../model/escape.js";
import type { Finding, Level } from "../../model/finding.js";
import type { FindingFramer } from "../frame.js";
import type { Paint, Style } from "../paint.js";
import { exemptionText, placeText, resourceText } from "../text.js";
import { displayWidth } from "../width.js";

export interface Screen {
  paint: Paint;
  width: number;
}

export const badges: Record<Level, [string, Style]> = {
  failure: ["FAIL", "red"],
  warning: ["WARN", "yellow"],
  dryrun: ["DRY", "blue"],
  exception: ["EXCP", "cyan"],
  skipped: ["SKIP", "blue"],
};

export const indent = " ".repeat(8);

/** One finding: what is wrong, where, and the source. */
export function findingLines(finding: Finding, frame: FindingFramer | undefined, screen: Screen): string[] {
  const { paint, width } = screen;
  const { level, message, location, explanation = [] } = finding;
  const [badge, style] = badges[level];
  const exemption = exemptionText(finding);
  const place = [paint(terminalLine(placeText(location)), "cyan"), terminalLine(resourceText(finding))];
  const details = [
    joinParts(place, screen),
    ...(frame?.(finding, { width: width - indent.length, paint, style }) ?? []),
    ...explanation.flatMap((line) => terminalText(line).split(/\r?\n/)),
    ...(exemption ? wrap(exemption, width - indent.length).map(terminalText) : []),
  ];
  return [...headline([badge, style], message, screen), ...details.map((line) => indent + line)];
}

/** A badge, and beside it a message wrapped to the screen. */
export function headline([badge, style]: [string, Style], message: string, { paint, width }: Screen): string[] {
  return wrap(message, width - indent.length).map((line, i) =>
    i === 0
      ? `  ${paint(badge.padEnd(5), "bold", style)} ${paint(inertText(line), "bold")}`
      : indent + paint(terminalText(line), "bold"),
  );
}

export function heading(title: string, note: string, { paint, width }: Screen): string {
  const rule = "─".repeat(Math.max(2, Math.min(width, 100) - displayWidth(title) - note.length - 2));
  return `${paint(title, "bold")} ${paint(`${rule} ${note}`, "dim")}`;
}

export function joinParts(parts: string[], { paint }: Screen): string {
  return parts.filter((part) => part !== "").join(paint(" · ", "dim"));
}

/** Breaks at spaces only, so that a long name or address can still be copied whole. */
export function wrap(text: string, width: number): string[] {
  const lines: string[] = [];
  for (const paragraph of text.split(/\r?\n/)) {
    let words: string[] = [];
    let used = 0;
    for (const word of paragraph.split(" ")) {
      const size = displayWidth(word);
      if (used > 0 && used + size > width) {
        lines.push(words.join(" "));
        [words, used] = [[], 0];
      }
      words.push(word);
      used += size + 1;
    }
    lines.push(words.join(" "));
  }
  return lines;
}
