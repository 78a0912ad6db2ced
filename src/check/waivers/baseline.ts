import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { groupBy } from "../../model/collections.js";
import type { Finding } from "../../model/finding.js";
import type { Notice } from "../../model/notice.js";
import type { ReportDraft, Result } from "../../model/report.js";
import { pathFrom } from "../path-pattern.js";
import type { Baseline, BaselineEntry } from "./baseline-file.js";
import type { CountedFinding } from "./occurrences.js";

export interface BaselineFolders {
  /** The absolute folder that the baseline's paths start from. */
  root: string;
  /** The folder that the report's paths start from. */
  cwd: string | undefined;
}

type Fields = Omit<BaselineEntry, "count">;

/** One offending value of this run. */
interface Found extends Fields {
  finding: Finding;
  /** The other names that a baseline of version 1 may have for its resource. */
  aliases: readonly string[];
  known?: boolean;
}

/** Other numbers, such as a port, are what the finding is about. */
const POSITION = /\b(lines?|instruction|step|index)([ :#]{1,2})\d+(-\d+)?\b/gi;

/** The report's failures and warnings. Waived ones stay out, so that they come back when their waiver expires. */
export function baselineOf(report: ReportDraft, folders: BaselineFolders): Baseline {
  const groups = [...groupBy(foundIn(report, folders), exactKey).values()];
  const entries = groups.map((group) => {
    const { file, rule, resource, message } = group[0] as Found;
    return { file, rule, resource, message, count: group.length };
  });
  return { version: 2, entries };
}

/** The report with its known findings as exceptions. */
export function withBaseline(report: ReportDraft, baseline: Baseline, folders: BaselineFolders): ReportDraft {
  const left = baseline.entries.map((entry) => ({ ...entry }));
  const found = foundIn(report, folders);
  matchExactly(found, left, (each) => [exactKey(each)]);
  if (baseline.version === 1) {
    matchExactly(found, left, (each) => each.aliases.map((resource) => exactKey({ ...each, resource })));
  } else {
    matchAlike(found, left, (each) => exactKey({ ...each, message: withoutPositions(each.message) }));
    // A shard cannot see whether another shard's file claims the same findings.
    if (!report.shard) matchRenamed(found, left, folders);
  }
  const byFinding = groupBy(found, ({ finding }) => finding);
  const results = report.results.map((result) => ({
    ...result,
    findings: result.findings.map((finding): Finding => {
      if (!byFinding.get(finding)?.every(({ known }) => known)) return finding;
      return { ...finding, level: "exception", exemption: { by: "baseline", level: finding.level } };
    }),
  }));
  return { ...report, results, notices: [...report.notices, ...goneNotice(report, left, folders)] };
}

function matchExactly(found: readonly Found[], left: BaselineEntry[], keysOf: (each: Found) => string[]): void {
  const entries = groupBy(left, exactKey);
  for (const each of found.filter(({ known }) => !known)) {
    const entry = keysOf(each)
      .flatMap((key) => entries.get(key) ?? [])
      .find(({ count }) => count > 0);
    if (entry === undefined) continue;
    entry.count--;
    each.known = true;
  }
}

/** Pairs what is left by a looser key. When more is found than was known, nothing tells which is new, so all of it is. */
function matchAlike(found: readonly Found[], left: readonly BaselineEntry[], keyOf: (each: Fields) => string): void {
  const entriesByKey = groupBy(
    left.filter(({ count }) => count > 0),
    keyOf,
  );
  for (const [key, group] of groupBy(
    found.filter(({ known }) => !known),
    keyOf,
  )) {
    const entries = entriesByKey.get(key) ?? [];
    const isOneFile = (all: readonly Fields[]): boolean => all.every(({ file }) => file === all[0]?.file);
    if (sumOf(entries) < group.length || !isOneFile(entries) || !isOneFile(group)) continue;
    let wanted = group.length;
    for (const entry of entries) {
      const taken = Math.min(entry.count, wanted);
      entry.count -= taken;
      wanted -= taken;
    }
    for (const each of group) each.known = true;
  }
}

/** A file that the baseline does not know takes the findings of one that no longer exists. A copy takes none. */
function matchRenamed(found: readonly Found[], left: readonly BaselineEntry[], { root }: BaselineFolders): void {
  const listed = new Set(left.map(({ file }) => file));
  const unlisted = found.filter(({ file, known }) => !known && !listed.has(file) && isPath(file));
  if (unlisted.length === 0) return;
  const gone = new Set([...listed].filter((file) => isPath(file) && !existsSync(resolve(root, file))));
  const orphans = left.filter(({ file }) => gone.has(file));
  const keyOf = (each: Fields): string => exactKey({ ...each, file: "", message: withoutPositions(each.message) });
  // Files that are alike are told apart by the ends of their paths, as when a whole folder has moved.
  for (const steps of [3, 2, 1])
    matchAlike(unlisted, orphans, (each) => `${each.file.split("/").slice(-steps).join("/")}${keyOf(each)}`);
  matchAlike(unlisted, orphans, keyOf);
}

/** Counts only what this run could have found again. */
function goneNotice(report: ReportDraft, left: readonly BaselineEntry[], folders: BaselineFolders): Notice[] {
  const files = new Set(report.results.map(({ file }) => keyFile(file, folders)));
  const ran = new Set(report.rules.map(({ id }) => id));
  const gone = report.errors.length > 0 ? 0 : sumOf(left.filter(({ file, rule }) => files.has(file) && ran.has(rule)));
  if (gone === 0) return [];
  const message = `${gone} of the baseline's findings ${gone === 1 ? "is" : "are"} gone; write it again to keep it so`;
  return [{ code: "stale-baseline", message }];
}

function foundIn({ results }: ReportDraft, folders: BaselineFolders): Found[] {
  return results.flatMap((result) => result.findings.flatMap((finding) => foundOf(finding, result, folders)));
}

/** A generated document's findings go by that document, with or without its source files. */
function foundOf(finding: CountedFinding, result: Result, folders: BaselineFolders): Found[] {
  const { level, rule, location, resource, message, occurrences = [] } = finding;
  if (level !== "failure" && level !== "warning") return [];
  const checked = result.file === "Combined" ? location.file : result.file;
  return (occurrences.length > 0 ? occurrences : [{ resource: resource?.name ?? "" }]).map((each) => ({
    file: keyFile(each.file ?? checked, folders),
    rule: rule.id,
    resource: each.resource,
    message,
    finding,
    aliases: each.alsoRead ?? [],
  }));
}

function exactKey({ file, rule, resource, message }: Fields): string {
  return JSON.stringify([file, rule, resource, message]);
}

function withoutPositions(message: string): string {
  return message.replace(POSITION, "$1$2");
}

function isPath(file: string): boolean {
  return file !== "-" && file !== "Combined";
}

function keyFile(file: string, folders: BaselineFolders): string {
  return isPath(file) ? pathFrom(folders.root, file, folders.cwd) : file;
}

function sumOf(entries: readonly BaselineEntry[]): number {
  return entries.reduce((sum, { count }) => sum + count, 0);
}
