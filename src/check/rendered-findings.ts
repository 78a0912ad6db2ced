import { groupBy, shortList } from "../model/collections.js";
import type { RenderedFrom } from "../model/document.js";
import type { Finding } from "../model/finding.js";
import { type ReportDraft, type Result, sortReport } from "../model/report.js";
import { isWithin } from "./path-pattern.js";
import type { CountedFinding, Occurrence } from "./waivers/occurrences.js";

/** A finding that may be in a rendered document. */
export interface RenderedFinding extends CountedFinding {
  rendered?: RenderedFrom | undefined;
  /** It is set while the finding has the message that its written file would get. */
  shown?: { message: string; labels: string[] } | undefined;
}

/**
 * Reports a line once however many units render it, and under the file that holds it.
 * `applyBaseline` sees each finding as its written file would have it, so one baseline fits with or without rendering.
 */
export function withRenderedFindings(
  report: ReportDraft,
  applyBaseline: (report: ReportDraft) => ReportDraft = (same) => same,
): ReportDraft {
  if (!report.results.some(({ findings }) => findings.some(isRendered))) return applyBaseline(report);
  const judged = applyBaseline(sortReport({ ...report, results: merged(report.results) }));
  const all: RenderedFinding[] = judged.results.flatMap(({ findings }) => findings);
  const folding = all.filter(({ rendered, rule }) => rendered?.foldedRule === rule.id);
  const folds = [...groupBy(folding, ({ level, shown }) => `${level} ${shown?.labels}`).values()];
  const dropped = new Set<Finding>(folds.flatMap((fold) => fold.slice(1)));
  const othersOf = new Map<Finding | undefined, number>(folds.map((fold) => [fold[0], fold.length - 1]));
  const results = judged.results.flatMap((result) => {
    const findings = result.findings
      .filter((each) => !dropped.has(each))
      .map((each) => asShown(each, othersOf.get(each)));
    const isEmptied = findings.length === 0 && result.findings.length > 0 && result.successes === 0;
    return isEmptied ? [] : [{ ...result, findings }];
  });
  return { ...judged, results };
}

function isRendered({ rendered }: RenderedFinding): boolean {
  return rendered !== undefined;
}

function isInIgnoredFile({ rendered, location }: RenderedFinding): boolean {
  return rendered?.isIgnored?.(location.file) ?? false;
}

function merged(results: readonly Result[]): Result[] {
  const placed = results.flatMap(({ file, namespace, findings }) =>
    findings
      .filter((each) => isRendered(each) && !isInIgnoredFile(each))
      .map((finding) => ({ file, namespace, finding: asWritten(finding, file) })),
  );
  const alike = groupBy(placed, ({ namespace, finding }) => {
    const { level, rule, location, message, rendered, resource } = finding;
    return JSON.stringify([namespace, level, rule.id, location, message, rendered?.writtenName ?? resource?.name]);
  });
  const moved = [...alike.values()].map((group): Result => {
    const { file, namespace, finding } = group[0] as (typeof placed)[number];
    const findings = [oneFor(group.map((each) => each.finding))];
    return { file: file === "Combined" ? file : finding.location.file, namespace, successes: 0, findings };
  });
  const kept = results.map((each) => ({ ...each, findings: each.findings.filter((finding) => !isRendered(finding)) }));
  return [...groupBy([...kept, ...moved], ({ file, namespace }) => `${namespace} ${file}`).values()].map(joined);
}

function joined(results: readonly Result[]): Result {
  const [prints, traces] = [results.flatMap(({ prints = [] }) => prints), results.flatMap(({ traces = [] }) => traces)];
  return {
    ...(results[0] as Result),
    successes: results.reduce((sum, { successes }) => sum + successes, 0),
    findings: results.flatMap(({ findings }) => findings),
    ...(prints.length > 0 && { prints }),
    ...(traces.length > 0 && { traces }),
  };
}

/** `checked` is the file of the finding's result, which a baseline goes by if the finding has no occurrences. */
function asWritten(finding: RenderedFinding, checked: string): RenderedFinding {
  const { rendered, resource, message, location } = finding;
  const names = [resource?.name ?? "", ...(resource?.others ?? [])];
  const file = checked === "Combined" ? location.file : checked;
  const occurrences = finding.occurrences?.[0] ? finding.occurrences : names.map((name) => ({ file, resource: name }));
  const shown = { message, labels: [rendered?.label ?? ""] };
  const written = rendered?.writtenName;
  if (written === undefined || resource === undefined) return { ...finding, shown, occurrences };
  return {
    ...finding,
    shown,
    message: renamed(message, resource.name, written),
    occurrences: occurrences.map((each) => ({ ...each, file: location.file, resource: written })),
  };
}

/** A message may have a resource's name in full, or only its last part. */
function renamed(message: string, name: string, written: string): string {
  const partOf = (full: string): string => (message.includes(name) ? full : full.slice(full.lastIndexOf("/") + 1));
  return message.replaceAll(partOf(name), () => partOf(written));
}

function oneFor(findings: readonly RenderedFinding[]): RenderedFinding {
  const first = findings[0] as RenderedFinding;
  const labels = [...new Set(findings.flatMap(({ shown }) => shown?.labels ?? []))];
  return {
    ...first,
    shown: first.shown && { ...first.shown, labels },
    occurrences: mostOccurrences(findings),
  };
}

/** Units that render the same written value count it once between them. */
function mostOccurrences(findings: readonly RenderedFinding[]): Occurrence[] {
  const most = new Map<string, Occurrence[]>();
  for (const { occurrences = [] } of findings) {
    for (const [key, own] of groupBy(occurrences, ({ file, resource }) => `${file}\n${resource}`))
      if (own.length > (most.get(key)?.length ?? 0)) most.set(key, own);
  }
  return [...most.values()].flat();
}

/** The message names the finding's units, unless its path already says which one it is. */
function asShown({ rendered, shown, occurrences, ...finding }: RenderedFinding, others = 0): Finding {
  if (rendered === undefined || shown === undefined) return finding;
  const { message, labels } = shown;
  const isEvident = `${labels}` === rendered.folder && isWithin(rendered.folder, finding.location.file);
  const more = others > 0 ? `, and ${others} more like it` : "";
  return { ...finding, message: `${message}${more}${isEvident ? "" : ` (in ${shortList(labels)})`}` };
}
