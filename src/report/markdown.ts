import { uncheckedByReason, uncheckedPlace } from "../model/account.js";
import { shortList } from "../model/collections.js";
import { inertText, webAddress } from "../model/escape.js";
import type { Finding, Level } from "../model/finding.js";
import type { Report } from "../model/report.js";
import type { Rule } from "../model/rule.js";
import { gravestFirst, type RuleTally, type Tally, tallyByGroup, tallyByRule } from "./breakdown.js";
import { entriesOf } from "./instances.js";
import type { FormatOptions } from "./options.js";
import { exemptionText, fullMessage, placeText, resourceText } from "./text.js";
import { allFindings, totalsOf } from "./totals.js";
import { levelHeadings, levelsIn, verdictOf } from "./verdict.js";

const icons: Record<RuleTally["status"], string> = {
  failure: "❌",
  warning: "⚠️",
  dryrun: "🔍",
  exception: "➖",
  skipped: "⏭️",
  idle: "⚪",
  passed: "✅",
  incomplete: "🚫",
};

/** GitHub drops a job summary of more than 1 MiB, and a report has at most five tables. */
const bytesPerTable = 200_000;
const longestText = 2000;

export function formatMarkdown(report: Report, options: FormatOptions): string {
  const rules = tallyByRule(report);
  const groups = tallyByGroup(report);
  const { status, title, facts } = verdictOf(report, rules, options);
  const present = levelsIn(totalsOf(report));
  const counts = present.map((level) => levelHeadings[level]);
  const findings = allFindings(report).filter(({ level }) => level !== "exception" || !options.suppressExceptions);
  const blocks = [
    `## ${icons[status]} policycheck: ${title}`,
    facts.join(" · "),
    ...table("Could not check", ["Where", "Error"], report.errors, (error) => [
      code(placeText(error)),
      text(error.message),
    ]),
    ...table(
      "Not checked",
      ["Where", "Why", "Next step"],
      uncheckedByReason(report.unchecked),
      ({ items, reason, next }) => [text(shortList(items.map(uncheckedPlace))), text(reason), text(next)],
    ),
    ...table("Turned off", ["Rule"], report.off ?? [], (id) => [code(id)]),
    ...table(
      "By rule",
      ["Rule", "Severity", ...counts],
      options.verify ? [] : rules.filter(({ findings }) => findings.length > 0),
      (tally) => [
        `${icons[tally.status]} ${ruleLink(tally.rule)}`,
        tally.rule.severity ?? "",
        ...countCells(tally, present),
      ],
    ),
    ...table(
      "By namespace or module",
      ["Name", ...counts],
      groups.some(({ name }) => name !== "") ? groups : [],
      (tally) => [code(tally.name) || "(none)", ...countCells(tally, present)],
    ),
    ...table(
      "Findings",
      ["Result", "Where", "Resource", "Message", "Rule"],
      entriesOf(gravestFirst(findings), options),
      ({ shown }) => findingCells(shown),
    ),
  ];
  return `${blocks.join("\n\n")}\n`;
}

function countCells({ counts }: Tally, present: Level[]): string[] {
  return present.map((level) => String(counts[level]));
}

function findingCells(finding: Finding): string[] {
  const { level, location, rule } = finding;
  const exemption = exemptionText(finding);
  return [
    `${icons[level]}&nbsp;${level}`,
    code(placeText({ file: location.file, line: location.line })),
    code(resourceText(finding)),
    text(fullMessage(finding, finding.message) + (exemption === undefined ? "" : `\n(${exemption})`)),
    ruleLink(rule),
  ];
}

function table<Item>(title: string, header: string[], items: Item[], cellsOf: (item: Item) => string[]): string[] {
  if (items.length === 0) return [];
  const row = (cells: string[]): string => `| ${cells.join(" | ")} |`;
  const rows: string[] = [];
  let bytes = 0;
  for (const item of items) {
    const line = row(cellsOf(item));
    bytes += Buffer.byteLength(line) + 1;
    if (bytes > bytesPerTable) break;
    rows.push(line);
  }
  const left = items.length - rows.length;
  return [
    `### ${title}`,
    [row(header), row(header.map(() => "---")), ...rows].join("\n"),
    ...(left > 0 ? [`…and ${left} more. The \`html\` and \`json\` reports list them all.`] : []),
  ];
}

function ruleLink({ id, helpUrl }: Rule): string {
  const address = webAddress(helpUrl);
  return address === undefined ? code(id) : `[${code(id)}](${address})`;
}

/** Renderers disagree on backslashes and bars in a table's code spans, so such text is written plainly. */
function code(value: string): string {
  const inert = inertText(value);
  return inert === "" || inert.length > longestText || /[`|\\\r\n]/.test(inert) ? text(value) : `\`${inert}\``;
}

/** No markup, no link from a bare address, and no `@mention` that would notify someone. */
function text(value: string): string {
  const clipped = value.length > longestText ? `${value.slice(0, longestText).toWellFormed()}…` : value;
  return inertText(clipped)
    .replace(/(?<![a-z\d])((?:@[\w/-]+)+)|[\\`*_[\]<>|~&$]|:(?=\/\/)|(?<=www)\./gi, (match, mention) =>
      mention ? `\`${mention}\`` : match === "`" ? "&#96;" : `\\${match}`,
    )
    .replace(/\r?\n/g, "<br>");
}
