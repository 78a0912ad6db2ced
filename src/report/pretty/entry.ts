import { inertText, terminalLine, terminalText, webAddress } from "../../model/escape.js";
import type { Finding, Level } from "../../model/finding.js";
import type { Severity } from "../../model/rule.js";
import type { Paint, Style } from "../paint.js";
import { exemptionText, placeText, resourceText } from "../text.js";
import { displayWidth } from "../width.js";
import type { Framer } from "./frame.js";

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

const severityStyles: Record<Severity, Style> = {
  critical: "magenta",
  high: "red",
  medium: "yellow",
  low: "blue",
  info: "dim",
};

const indent = " ".repeat(8);

/** One finding: what is wrong, where, the source, and the rule. */
export function findingLines(finding: Finding, frame: Framer | undefined, screen: Screen): string[] {
  const { paint, width } = screen;
  const { level, message, location, rule, explanation = [] } = finding;
  const [badge, style] = badges[level];
  const advice = level === "exception" ? exemptionText(finding) : rule.remediation && `Fix: ${rule.remediation}`;
  const place = [paint(terminalLine(placeText(location)), "cyan"), terminalLine(resourceText(finding))];
  const source =
    location.line === undefined || level === "exception" || level === "skipped"
      ? undefined
      : frame?.(location.line, location.column, { width: width - indent.length, paint, style });
  const details = [
    joinParts(place, screen),
    ...(source ?? []),
    ...explanation.flatMap((line) => terminalText(line).split(/\r?\n/)),
    ...(advice ? wrap(advice, width - indent.length).map(terminalText) : []),
    ...ruleLines(finding, screen),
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

/** A test is its own rule, and its message already names it. */
function ruleLines({ rule, message }: Finding, screen: Screen): string[] {
  if (message.endsWith(rule.id)) return [];
  const { paint } = screen;
  const address = webAddress(rule.helpUrl);
  const parts = [
    paint(terminalLine(rule.id), "dim"),
    rule.severity === undefined ? "" : paint(rule.severity, severityStyles[rule.severity]),
    paint(terminalLine(placeText(rule)), "dim"),
  ];
  return [joinParts(parts, screen), ...(address === undefined ? [] : [paint(address, "dim", "underline")])];
}

function joinParts(parts: string[], { paint }: Screen): string {
  return parts.filter((part) => part !== "").join(paint(" · ", "dim"));
}

/** Breaks at spaces only, so that a long name or address can still be copied whole. */
function wrap(text: string, width: number): string[] {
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
