import { readInput } from "../../input/read.js";
import { InputError, UsageError } from "../../model/errors.js";
import type { Finding } from "../../model/finding.js";
import type { Notice } from "../../model/notice.js";
import { compareStrings } from "../../model/order.js";
import type { ReportDraft, Result } from "../../model/report.js";
import { isObject, type Json } from "../../model/value.js";
import { pathFrom } from "../path-pattern.js";
import type { CountedFinding } from "./occurrences.js";

/** How often each finding is known to occur, by its fields as JSON. They hold no line, so a finding may move. */
export type Baseline = Map<string, number>;

export interface BaselineFolders {
  /** The absolute folder that the baseline's paths start from. */
  root: string;
  /** The folder that the report's paths start from. */
  cwd: string | undefined;
}

const VERSION = 1;
const FIELDS = ["file", "rule", "resource", "message"] as const;

export function readBaseline(file: string, cwd: string | undefined): Baseline {
  const refuse = (problem: string, place = {}): never => {
    throw new UsageError(`${problem}; write a baseline with --write-baseline`, { ...place, file });
  };
  let value: Json;
  try {
    value = readInput(file, { cwd, parser: "json", lenient: true }).value;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return refuse(error.reason, error);
  }
  if (!isObject(value) || value.version === undefined) return refuse("this is not a baseline");
  if (typeof value.version === "string") refuse("the version of this baseline is text, not a number");
  if (value.version !== VERSION) refuse(`this policycheck reads baselines of version ${VERSION}, not ${value.version}`);
  if (!Array.isArray(value.findings)) return refuse("this baseline has no list of findings");
  const baseline: Baseline = new Map();
  for (const [i, entry] of value.findings.entries()) {
    const fields = FIELDS.map((field) => (isObject(entry) ? entry[field] : undefined));
    const count = isObject(entry) && typeof entry.count === "number" ? entry.count : 0;
    if (fields.some((field) => typeof field !== "string") || !Number.isInteger(count) || count < 1)
      refuse(`finding ${i + 1} of this baseline is damaged: it needs ${FIELDS.join(", ")} and count`);
    add(baseline, JSON.stringify(fields), count);
  }
  return baseline;
}

/** The report's failures and warnings. Waived ones stay out, so that they come back when their waiver expires. */
export function baselineOf({ results }: ReportDraft, folders: BaselineFolders): Baseline {
  const baseline: Baseline = new Map();
  for (const result of results) {
    for (const finding of result.findings) for (const key of keysOf(finding, result, folders)) add(baseline, key, 1);
  }
  return baseline;
}

/** One finding a line, in order, so that a diff shows what came and went. */
export function baselineText(baseline: Baseline): string {
  const lines = [...baseline.keys()].sort(compareStrings).map((key) => {
    const fields = (JSON.parse(key) as string[]).map((field, i) => [FIELDS[i], field]);
    return `\n    ${JSON.stringify({ ...Object.fromEntries(fields), count: baseline.get(key) })}`;
  });
  return `{\n  "version": ${VERSION},\n  "findings": [${lines.join(",")}\n  ]\n}\n`;
}

/** The report with its known findings as exceptions. */
export function withBaseline(report: ReportDraft, baseline: Baseline, folders: BaselineFolders): ReportDraft {
  const left = new Map(baseline);
  const results = report.results.map((result) => ({
    ...result,
    findings: result.findings.map((finding): Finding => {
      const keys = keysOf(finding, result, folders);
      let known = 0;
      for (const key of keys) {
        if (!left.get(key)) continue;
        add(left, key, -1);
        known++;
      }
      if (keys.length === 0 || known < keys.length) return finding;
      return { ...finding, level: "exception", exemption: { by: "baseline", level: finding.level } };
    }),
  }));
  return { ...report, results, notices: [...report.notices, ...goneNotice(report, left, folders)] };
}

/** Counts only what this run could have found again. */
function goneNotice({ results, rules, errors }: ReportDraft, left: Baseline, folders: BaselineFolders): Notice[] {
  const files = new Set(results.map(({ file }) => keyFile(file, folders)));
  const ran = new Set(rules.map(({ id }) => id));
  let gone = 0;
  for (const [key, count] of errors.length === 0 ? left : []) {
    const [file = "", rule = ""] = JSON.parse(key) as string[];
    if (files.has(file) && ran.has(rule)) gone += count;
  }
  if (gone === 0) return [];
  const message = `${gone} of the baseline's findings ${gone === 1 ? "is" : "are"} gone; write it again to keep it so`;
  return [{ code: "stale-baseline", message }];
}

/** One key for each offending value. A generated document's findings go by that document, with or without its source files. */
function keysOf(finding: CountedFinding, result: Result, folders: BaselineFolders): string[] {
  const { level, rule, location, resource, message } = finding;
  if (level !== "failure" && level !== "warning") return [];
  const checked = result.file === "Combined" ? location.file : result.file;
  const names = [resource?.name ?? "", ...(resource?.others ?? [])];
  const occurrences = finding.occurrences ?? names.map((name) => ({ file: checked, resource: name }));
  return occurrences.map(({ file, resource: name }) =>
    JSON.stringify([keyFile(file, folders), rule.id, name, message]),
  );
}

function keyFile(file: string, folders: BaselineFolders): string {
  return file === "-" || file === "Combined" ? file : pathFrom(folders.root, file, folders.cwd);
}

function add(baseline: Baseline, key: string, count: number): void {
  baseline.set(key, (baseline.get(key) ?? 0) + count);
}
