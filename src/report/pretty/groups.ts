import { groupBy } from "../../model/collections.js";
import { terminalLine, terminalText, webAddress } from "../../model/escape.js";
import type { Finding } from "../../model/finding.js";
import { compareStrings } from "../../model/order.js";
import { gravestFirst, tallyOf } from "../breakdown.js";
import { framersOf } from "../frame.js";
import { entriesOf } from "../instances.js";
import type { FormatOptions } from "../options.js";
import { placeText } from "../text.js";
import { counted } from "../totals.js";
import { countPhrases } from "../verdict.js";
import { findingLines, heading, indent, joinParts, type Screen, wrap } from "./entry.js";

/** Fewer findings than this fit on a screen or two, so none is folded. */
export const FEW_FINDINGS = 10;
/** In a longer report, a rule shows this many of its findings, and only the first with its source. */
const MOST_OF_A_RULE = 4;
const MOST_DEFINITIONS = 3;

export interface Group {
  fails: boolean;
  blocks: string[][];
}

/** One group for each rule and level. The gravest come last, since a terminal shows the end of its output. */
export function ruleGroups(findings: readonly Finding[], options: FormatOptions, screen: Screen): Group[] {
  const frameOf = framersOf(options);
  const folds = !options.showAll && findings.length >= FEW_FINDINGS;
  // Definitions without a title share an id by accident, so each is a rule of its own to its reader.
  const keyOf = ({ level, rule }: Finding): string =>
    JSON.stringify([level, rule.id, rule.severity, rule.remediation, rule.title ?? placeText(rule)]);
  const advised = new Set<string>();
  const groups = [...groupBy(gravestFirst(inOrder(findings)), keyOf).values()].map((group): Group => {
    const { level, rule } = group[0] as Finding;
    const all = entriesOf(group, options);
    const listed = folds && all.length > MOST_OF_A_RULE + 1 ? all.slice(0, MOST_OF_A_RULE) : all;
    const entries = listed.map(({ shown }, i) => findingLines(shown, folds && i > 0 ? undefined : frameOf, screen));
    const rest = all.slice(listed.length).flatMap((entry) => entry.findings);
    const advice = JSON.stringify([rule.id, rule.remediation]);
    const advises = level !== "exception" && !advised.has(advice);
    if (advises) advised.add(advice);
    const footer = [...foldedLines(rest, screen), ...ruleLines(group, advises, screen)];
    const note = [rule.severity, countPhrases(tallyOf(rule.id, group).counts)].flat().filter(Boolean).join(" · ");
    const body = folds ? [entries.flat()] : entries;
    const last = [...(body.pop() ?? []), ...footer.map((line) => indent + line)];
    return { fails: level === "failure", blocks: [[heading(terminalLine(rule.id), note, screen)], ...body, last] };
  });
  return groups.reverse();
}

/** A test is its own rule, so tests are grouped by file, and none is folded. */
export function testGroups(findings: readonly Finding[], options: FormatOptions, screen: Screen): Group[] {
  const frameOf = framersOf(options);
  return [...groupBy(inOrder(findings), ({ location }) => location.file)].map(([file, group]) => ({
    fails: group.some(({ level }) => level === "failure"),
    blocks: [
      [heading(terminalLine(placeText({ file })), countPhrases(tallyOf(file, group).counts).join(", "), screen)],
      ...group.map((finding) => findingLines(finding, frameOf, screen)),
    ],
  }));
}

function inOrder(findings: readonly Finding[]): Finding[] {
  return findings.toSorted(
    ({ location: a }, { location: b }) =>
      compareStrings(a.file, b.file) || (a.line ?? 0) - (b.line ?? 0) || (a.column ?? 0) - (b.column ?? 0),
  );
}

function foldedLines(folded: readonly Finding[], { paint }: Screen): string[] {
  if (folded.length === 0) return [];
  const files = new Set(folded.map(({ location }) => location.file));
  return [`${paint(`and ${folded.length} more in ${counted(files.size, "file")}`, "bold")}; --show-all lists them`];
}

function ruleLines(group: readonly Finding[], advises: boolean, screen: Screen): string[] {
  const { paint, width } = screen;
  const { remediation, helpUrl } = (group[0] as Finding).rule;
  const address = advises ? webAddress(helpUrl) : undefined;
  const places = [...new Set(group.map(({ rule }) => placeText(rule)))].filter(Boolean).slice(0, MOST_DEFINITIONS);
  const rule = joinParts(
    places.map((place) => paint(terminalLine(place), "dim")),
    screen,
  );
  return [
    ...(advises && remediation ? wrap(`Fix: ${remediation}`, width - indent.length).map(terminalText) : []),
    ...(rule === "" ? [] : [`${paint("Rule:", "dim")} ${rule}`]),
    ...(address === undefined ? [] : [paint(address, "dim", "underline")]),
  ];
}
