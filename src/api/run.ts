import { statSync } from "node:fs";
import { resolve } from "node:path";
import type { FileRecord } from "../check/account.js";
import { checkGroup, type InputOptions, needsAllFiles } from "../check/group.js";
import { finishRuleSets, type UnusedByRuleSet } from "../check/idle.js";
import { emptyRecord, type RunRecord } from "../check/record.js";
import type { RuleSet } from "../check/rule-set.js";
import type { MaskedSource } from "../check/secrets/frames.js";
import { readForRules, type TriageOptions } from "../check/triage.js";
import type { RunScope } from "../check/waivers/notices.js";
import type { Discovery } from "../input/discover.js";
import { STANDARD_INPUT } from "../input/file-system.js";
import type { InputFile } from "../model/document.js";
import { UsageError } from "../model/errors.js";
import { checkErrorOf, publishedReport, type Report, type ReportDraft } from "../model/report.js";
import type { FetchedGroup, Fetcher } from "../sources/source.js";
import { type Progress, stopIfAborted, withReferenceData } from "./batches.js";
import type { Checker } from "./load.js";
import type { CheckOptions } from "./options.js";
import { checkUnits, type ReadFiles } from "./render.js";
import { reportOf } from "./run-report.js";
import { shardOfRun, workOfShard } from "./shard.js";
import { type AssignedUnit, filesOfUnit, type RenderOptions, withUnits } from "./units.js";
import { checkOnThreads } from "./workers.js";

export interface RunOptions
  extends InputOptions,
    Pick<CheckOptions, "jobs" | "onProgress" | "shard" | "stdin" | "stdinFilename"> {
  signal?: AbortSignal | undefined;
  rendering?: RenderOptions | undefined;
}

/** A source of documents that the run was asked to use in place of files. */
export interface ActiveSource {
  name: string;
  fetch: Fetcher;
  needsResources?: boolean | undefined;
}

/** Policies, and the files that they are to check. */
export interface Assignment extends Pick<CheckOptions, "combine" | "parser"> {
  checker: Checker;
  files: readonly string[];
  source?: ActiveSource | undefined;
  /** The modules, charts and overlays among the files. */
  units?: readonly AssignedUnit[] | undefined;
}

/** All that a run is to check, and what became of the files that it found and will not read. */
export interface Work extends Pick<Discovery, "errors" | "notices"> {
  assignments: Assignment[];
  /** The files that no policies cover, or that cannot be reached. */
  unread?: FileRecord[] | undefined;
  /** The paths that the user named. */
  named: ReadonlySet<string>;
  /** The files, folders and globs that the user gave. */
  paths?: readonly string[] | undefined;
  /** Whether the user has left a path out. Rendering may come upon files that the run did not find. */
  isIgnored?: ((path: string) => boolean) | undefined;
  scope: RunScope;
}

export async function checkWork(
  found: Work,
  options: RunOptions,
): Promise<{ report: ReportDraft; sources: MaskedSource[] }> {
  refuseBadSource(options);
  const whole = withUnits(found, options);
  const work = options.shard ? workOfShard(whole, options.shard, options.cwd) : whole;
  const record = emptyRecord();
  record.errors = work.errors.map(checkErrorOf);
  record.notices = [...work.notices];
  record.files = [...(work.unread ?? []), ...work.errors.flatMap(({ file }) => (file ? [{ file, failed: true }] : []))];
  const unused = await checkAssignments(work.assignments, { ...options, named: work.named }, record);
  const shard = options.shard && shardOfRun(whole, work, options.shard, options);
  return { report: reportOf(work, record, unused, { ...options, shard }), sources: record.sources };
}

async function checkAssignments(
  assignments: readonly Assignment[],
  { jobs, onProgress, rendering, signal, stdin, stdinFilename, ...options }: RunOptions,
  record: RunRecord,
): Promise<UnusedByRuleSet> {
  const total = assignments.reduce((sum, { files }) => sum + files.length, 0);
  const read = reader({ cwd: options.cwd, named: options.named, stdin, name: stdinFilename }, record);
  const unused: UnusedByRuleSet = [];
  let done = 0;
  for (const { checker, files, source, combine, parser, units = [] } of assignments) {
    const { ruleSets } = checker;
    const reading = { parser, protoFileDirs: checker.origin.options.protoFileDirs };
    const own = { ...options, combine, ...reading };
    const progress = { signal, onProgress: (checked: number) => onProgress?.(done + checked, total) };
    let rest = files;
    if (units.length > 0) {
      const paths = needsAllFiles(ruleSets, own) ? files : [...new Set(units.flatMap(({ unit }) => filesOfUnit(unit)))];
      const readFiles: ReadFiles = (some, forRules) => read(some, forRules, reading, { signal });
      await checkUnits(units, { paths, ruleSets, read: readFiles, signal }, withReferenceData(own, checker), record);
      const checked = new Set(paths);
      rest = files.filter((file) => !checked.has(file));
      done += paths.length;
      progress.onProgress(0);
    }
    if (units.length > 0 && rest.length === 0) unused.push(...finishRuleSets(ruleSets));
    else if (source || needsAllFiles(ruleSets, own) || rest.includes(STANDARD_INPUT)) {
      const groups: FetchedGroup[] = source
        ? await source.fetch(ruleSets, record, own)
        : [{ ruleSets, files: await read(rest, ruleSets, reading, progress) }];
      for (const group of groups) {
        const first = record.results.length;
        checkGroup(group.ruleSets, group.files, withReferenceData(own, checker), record);
        record.notices.push(...(group.condense?.(record.results.slice(first)) ?? []));
      }
      unused.push(...finishRuleSets(ruleSets));
    } else
      unused.push(...(await checkOnThreads(checker, { files: rest, options: own }, record, { jobs, ...progress })));
    done += rest.length;
  }
  return unused;
}

/** Checks files that are already in memory. */
export function checkFiles(checker: Checker, files: readonly InputFile[], options: InputOptions): Report {
  const record = emptyRecord();
  const named = new Set(files.map(({ path }) => path));
  // A program that checks values one by one expects many of them to be outside every rule's scope.
  checkGroup(checker.ruleSets, files, withReferenceData({ ...options, named, admitsUnmatched: true }, checker), record);
  const work = { assignments: [{ checker, files: [] }], named, scope: { paths: [], allPolicies: true } };
  return publishedReport(reportOf(work, record, finishRuleSets(checker.ruleSets), options));
}

function refuseBadSource({ source, cwd }: RunOptions): void {
  if (source === undefined || statSync(resolve(cwd ?? "", source), { throwIfNoEntry: false })?.isDirectory()) return;
  throw new UsageError("the source must be a folder: the Terraform root module that the plan was made from", {
    file: source,
  });
}

type ReadAll = (
  paths: readonly string[],
  ruleSets: readonly RuleSet[],
  reading: Pick<TriageOptions, "parser" | "protoFileDirs">,
  progress: Progress,
) => Promise<InputFile[]>;

/** Standard input is read once, however many assignments have it. */
function reader({ cwd, named, ...standardInput }: TriageOptions, record: RunRecord): ReadAll {
  const piped: (InputFile | undefined)[] = [];
  return async (paths, ruleSets, reading, { onProgress, signal }) => {
    const files: InputFile[] = [];
    for (const [i, path] of paths.entries()) {
      if (signal) await stopIfAborted(signal);
      if (path === STANDARD_INPUT && piped.length === 0)
        piped.push(readForRules(path, ruleSets, { cwd, ...reading, ...standardInput }, record));
      const file =
        path === STANDARD_INPUT ? piped[0] : readForRules(path, ruleSets, { cwd, named, ...reading }, record);
      if (file) files.push(file);
      onProgress?.(i + 1);
    }
    return files;
  };
}
