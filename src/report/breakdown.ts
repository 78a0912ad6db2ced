import { groupBy } from "../model/collections.js";
import type { Finding, Level } from "../model/finding.js";
import { compareStrings } from "../model/order.js";
import type { Report } from "../model/report.js";
import { type Rule, severities } from "../model/rule.js";
import { allFindings, type LevelCounts, levels, noCounts } from "./totals.js";

/** The levels at which a resource is at fault. */
export const faults: readonly Level[] = ["failure", "warning", "dryrun"];

export interface Tally {
  name: string;
  counts: LevelCounts;
  findings: Finding[];
}

export interface RuleTally extends Tally {
  rule: Rule;
  /** The gravest level among its findings. With none, a rule has passed only if everything was checked. */
  status: Level | "idle" | "passed" | "incomplete";
}

/** Every rule that ran or that a finding names, one for each id. */
export function rulesOf(report: Report): Rule[] {
  const named = [...report.rules, ...allFindings(report).map(({ rule }) => rule)];
  return [...groupBy(named, ({ id }) => id).values()]
    .map(([first]) => first as Rule)
    .sort((a, b) => compareStrings(a.id, b.id));
}

/** Gravest first: by status, then severity, then number of findings. */
export function tallyByRule(report: Report): RuleTally[] {
  const byId = groupBy(allFindings(report), ({ rule }) => rule.id);
  const clean = report.errors.length === 0 && report.results.length > 0 ? "passed" : "incomplete";
  const idle = new Set(clean === "passed" ? report.idle : []);
  const statuses = [...levels, "idle", clean];
  return rulesOf(report)
    .map((rule): RuleTally => {
      const tally = tallyOf(rule.id, byId.get(rule.id) ?? []);
      const gravest = levels.find((level) => tally.counts[level] > 0);
      return { ...tally, rule, status: gravest ?? (idle.has(rule.id) ? "idle" : clean) };
    })
    .sort(
      (a, b) =>
        statuses.indexOf(a.status) - statuses.indexOf(b.status) ||
        severityRank(a.rule) - severityRank(b.rule) ||
        compareCounts(a, b),
    );
}

/** By the group of the resource, most failures first. No group is `""`. */
export function tallyByGroup(report: Report): Tally[] {
  return [...groupBy(allFindings(report), ({ resource }) => resource?.group ?? "")]
    .map(([name, findings]) => tallyOf(name, findings))
    .sort(compareCounts);
}

/** Gravest first, and otherwise in the report's order. */
export function gravestFirst(findings: readonly Finding[]): Finding[] {
  return findings.toSorted(
    (a, b) => levels.indexOf(a.level) - levels.indexOf(b.level) || severityRank(a.rule) - severityRank(b.rule),
  );
}

export function tallyOf(name: string, findings: Finding[]): Tally {
  const counts = noCounts();
  for (const { level } of findings) counts[level]++;
  return { name, counts, findings };
}

function severityRank({ severity }: Rule): number {
  return severity === undefined ? severities.length : severities.indexOf(severity);
}

function compareCounts(a: Tally, b: Tally): number {
  const level = levels.find((level) => a.counts[level] !== b.counts[level]);
  return level === undefined ? compareStrings(a.name, b.name) : b.counts[level] - a.counts[level];
}
