import { statSync } from "node:fs";
import { resolve } from "node:path";
import { checkGroup, type InputOptions, isTogether, needsAllFiles } from "../check/group.js";
import { type ClosingNotices, closingNotices, idleRules } from "../check/idle.js";
import { emptyRecord, type RunRecord } from "../check/record.js";
import type { MaskedSource } from "../check/secrets/frames.js";
import { noteUnmatched } from "../check/unmatched.js";
import { type RunScope, waiverNotices } from "../check/waivers/notices.js";
import type { Discovery } from "../input/discover.js";
import { STANDARD_INPUT } from "../input/file-system.js";
import type { ReadOptions } from "../input/read.js";
import type { InputFile } from "../model/document.js";
import { UsageError } from "../model/errors.js";
import { checkErrorOf, publishedReport, type Report, type ReportDraft, sortReport } from "../model/report.js";
import type { Fetcher } from "../sources/source.js";
import { type Progress, readOrNote, stopIfAborted, withReferenceData } from "./batches.js";
import type { Checker } from "./load.js";
import type { CheckOptions } from "./options.js";
import { workOfShard } from "./shard.js";
import { checkOnThreads } from "./workers.js";

export interface RunOptions
  extends InputOptions,
    Pick<CheckOptions, "jobs" | "onProgress" | "shard" | "stdin" | "stdinFilename"> {
  signal?: AbortSignal | undefined;
}

/** A source of documents that the run was asked to use in place of files. */
export interface ActiveSource {
  name: string;
  fetch: Fetcher;
}

/** Policies, and the files that they are to check. */
export interface Assignment extends Pick<CheckOptions, "combine" | "parser"> {
  checker: Checker;
  files: readonly string[];
  source?: ActiveSource | undefined;
}

/** All that a run is to check, and what went wrong in finding it. */
export interface Work extends Pick<Discovery, "errors" | "notices"> {
  assignments: Assignment[];
  scope: RunScope;
}

export async function checkWork(
  whole: Work,
  options: RunOptions,
): Promise<{ report: ReportDraft; sources: MaskedSource[] }> {
  refuseBadSource(options);
  const { shard, stdinFilename } = options;
  const { assignments, errors, notices, scope } = shard ? workOfShard(whole, shard) : whole;
  const record: RunRecord = { ...emptyRecord(), errors: errors.map(checkErrorOf), notices };
  const closing = await checkAssignments(assignments, options, record);

  const singly = assignments.filter(
    ({ checker, combine }) => !checker.ruleSets.some((ruleSet) => isTogether(ruleSet, { combine })),
  );
  const names = singly
    .flatMap(({ files }) => files)
    .map((path) => (path === STANDARD_INPUT ? stdinFilename || path : path));
  // Whether a run checked nothing, or never used a rule, shows only when its shards are merged.
  const isPartial = shard !== undefined && shard.count > 1;
  const allowUnmatched = options.allowUnmatched || (isPartial && whole.assignments.length > 0);
  noteUnmatched(record, names, { allowUnmatched, hadPolicies: whole.assignments.length > 0 });
  const report = reportOf(assignments, record, closing, { ...options, isPartial }, scope);
  return { report: shard ? { ...report, shard } : report, sources: record.sources };
}

async function checkAssignments(
  assignments: readonly Assignment[],
  { jobs, onProgress, signal, stdin, stdinFilename, ...options }: RunOptions,
  record: RunRecord,
): Promise<ClosingNotices> {
  const total = assignments.reduce((sum, { files }) => sum + files.length, 0);
  const read = reader({ cwd: options.cwd, stdin, name: stdinFilename }, record);
  const closing: ClosingNotices = [];
  let done = 0;
  for (const { checker, files, source, combine, parser } of assignments) {
    const { ruleSets } = checker;
    const own = { ...options, combine, parser };
    const progress = { signal, onProgress: (checked: number) => onProgress?.(done + checked, total) };
    if (source || needsAllFiles(ruleSets, own) || files.includes(STANDARD_INPUT)) {
      const groups = source
        ? await source.fetch(ruleSets, record)
        : [{ ruleSets, files: await read(files, parser, progress) }];
      for (const group of groups) checkGroup(group.ruleSets, group.files, withReferenceData(own, checker), record);
      closing.push(...closingNotices(ruleSets));
    } else closing.push(...(await checkOnThreads(checker, { files, options: own }, record, { jobs, ...progress })));
    done += files.length;
  }
  return closing;
}

/** Checks files that are already in memory. */
export function checkFiles(checker: Checker, files: readonly InputFile[], options: InputOptions): Report {
  const record = emptyRecord();
  checkGroup(checker.ruleSets, files, withReferenceData(options, checker), record);
  noteUnmatched(record, [], { ...options, hadPolicies: true });
  return publishedReport(
    reportOf([{ checker, files: [] }], record, closingNotices(checker.ruleSets), options, {
      paths: [],
      allPolicies: true,
    }),
  );
}

function refuseBadSource({ source, cwd }: RunOptions): void {
  if (source === undefined || statSync(resolve(cwd ?? "", source), { throwIfNoEntry: false })?.isDirectory()) return;
  throw new UsageError("the source must be a folder: the Terraform root module that the plan was made from", {
    file: source,
  });
}

type ReadAll = (paths: readonly string[], parser: string | undefined, progress: Progress) => Promise<InputFile[]>;

/** Standard input is read once, however many assignments have it. */
function reader({ cwd, ...standardInput }: ReadOptions, record: RunRecord): ReadAll {
  const piped: (InputFile | undefined)[] = [];
  return async (paths, parser, { onProgress, signal }) => {
    const files: InputFile[] = [];
    for (const [i, path] of paths.entries()) {
      if (signal) await stopIfAborted(signal);
      if (path === STANDARD_INPUT && piped.length === 0)
        piped.push(readOrNote(path, { parser, ...standardInput }, record));
      const file = path === STANDARD_INPUT ? piped[0] : readOrNote(path, { cwd, parser }, record);
      if (file) files.push(file);
      onProgress?.(i + 1);
    }
    return files;
  };
}

function reportOf(
  assignments: readonly Assignment[],
  record: RunRecord,
  closing: ClosingNotices,
  options: InputOptions & { isPartial?: boolean },
  scope: RunScope,
): ReportDraft {
  const { results, errors } = record;
  const loaded = assignments.flatMap(({ checker }) => checker.rules);
  const namespaces = new Set(results.map(({ namespace }) => namespace));
  const rules = loaded.filter(({ namespace }) => namespaces.has(namespace));
  const notices = [
    ...assignments.flatMap(({ checker }) => checker.notices),
    ...record.notices,
    ...(errors.length === 0 && !options.isPartial ? closing.flatMap((each) => each.notices) : []),
    ...waiverNotices({ results, rules, errors }, loaded, record.waivers, options, scope),
  ];
  const report = { results, rules, errors: [...errors], notices, idle: idleRules(rules, closing) };
  for (const assignment of assignments) noteMissingSources(assignment, report);
  return sortReport(report);
}

/** A rule that needs another source must not show as passed. That is an error if it was named, or if nothing else ran. */
function noteMissingSources({ checker, source }: Assignment, { rules, errors, notices }: ReportDraft): void {
  for (const { sourceNeeded } of checker.ruleSets) {
    if (sourceNeeded === undefined || sourceNeeded.name === source?.name) continue;
    for (const { path, named } of sourceNeeded.files) {
      const problem = { message: sourceNeeded.reason, file: path };
      if (named || rules.length === 0) errors.push(problem);
      else notices.push({ code: "rule-cannot-run", ...problem });
    }
  }
}
