import { statSync } from "node:fs";
import { resolve } from "node:path";
import { withoutIdleQueries } from "../azure/kql.js";
import { type Discovery, discover } from "../input/discover.js";
import { STANDARD_INPUT } from "../input/file-system.js";
import type { InputFile } from "../model/document.js";
import { UsageError } from "../model/errors.js";
import { checkErrorOf, publishedReport, type Report, type ReportDraft, sortReport } from "../model/report.js";
import { readOrNote, withConsulted } from "./batches.js";
import { type ClosingNotices, closingNotices, idleRules } from "./idle.js";
import { checkInputs, emptyOutcome, type InputOptions, isTogether, needsAllFiles, type Outcome } from "./inputs.js";
import type { Checker } from "./load.js";
import type { MaskedSource } from "./secrets/frames.js";
import { type Shard, shareOf } from "./shard.js";
import { noteUnmatched } from "./unmatched.js";
import { type Reach, waiverNotices } from "./waivers/notices.js";
import { checkOnThreads } from "./workers.js";

export interface RunOptions extends InputOptions {
  /** A regular expression for paths to leave out. */
  ignore?: string | undefined;
  /** Reads every file in this format, whatever its name. */
  parser?: string | undefined;
  /** The name to report standard input under. */
  stdinFilename?: string | undefined;
  /** How many threads share the files. By default, as many as pay for their start. */
  jobs?: number | undefined;
  shard?: Shard | undefined;
  onProgress?: ((done: number, total: number) => void) | undefined;
}

/** Gets inputs that are not files, such as what is deployed. What it cannot get goes into `outcome`. */
export type Fetch = (checker: Checker, options: InputOptions, outcome: Outcome) => Promise<InputFile[]>;

/** Policies, and the files that they are to check. */
export interface Assignment extends Pick<RunOptions, "combine" | "parser"> {
  checker: Checker;
  files: readonly string[];
  fetch?: Fetch | undefined;
}

/** All that a run is to check, and what went wrong in finding it. */
export interface Work extends Pick<Discovery, "errors" | "notices"> {
  assignments: Assignment[];
  reach: Reach;
}

/** Checks files, folders, globs and `-`. A file that cannot be checked is an error in the report. */
export async function checkPaths(checker: Checker, patterns: readonly string[], options: RunOptions): Promise<Report> {
  const { files, errors, notices } = discover(patterns, options);
  const { combine, parser, ignore } = options;
  const reach = { paths: ignore ? [] : patterns, allPolicies: true };
  const work = { assignments: [{ checker, files, combine, parser }], errors, notices, reach };
  return publishedReport((await checkWork(work, options)).report);
}

export async function checkWork(
  whole: Work,
  options: RunOptions,
): Promise<{ report: ReportDraft; sources: MaskedSource[] }> {
  refuseBadSource(options);
  const { shard, stdinFilename } = options;
  const { assignments, errors, notices, reach } = shard ? shareOf(whole, shard) : whole;
  const outcome: Outcome = { ...emptyOutcome(), errors: errors.map(checkErrorOf), notices };
  const unused = await checkAssignments(assignments, options, outcome);

  const singly = assignments.filter(
    ({ checker, combine }) => !checker.ruleSets.some((ruleSet) => isTogether(ruleSet, { combine })),
  );
  const names = singly
    .flatMap(({ files }) => files)
    .map((path) => (path === STANDARD_INPUT ? stdinFilename || path : path));
  // Whether a run checked nothing, or never used a rule, shows only when its shards are merged.
  const isPartial = shard !== undefined && shard.count > 1;
  const allowUnmatched = options.allowUnmatched || (isPartial && whole.assignments.length > 0);
  noteUnmatched(outcome, names, { allowUnmatched, hadPolicies: whole.assignments.length > 0 });
  const checkers = assignments.map(({ checker }) => checker);
  const report = reportOf(checkers, outcome, unused, { ...options, isPartial }, reach);
  return { report: shard ? { ...report, shard } : report, sources: outcome.sources };
}

/** Adds to `outcome`, and gives the rule sets' closing notices. */
async function checkAssignments(
  assignments: readonly Assignment[],
  options: RunOptions,
  outcome: Outcome,
): Promise<ClosingNotices> {
  const { jobs, onProgress, ...plain } = options;
  const total = assignments.reduce((sum, { files }) => sum + files.length, 0);
  const read = reader(outcome);
  const unused: ClosingNotices = [];
  let done = 0;
  for (const { checker, files, fetch, combine, parser } of assignments) {
    const own = { ...plain, combine, parser };
    if (fetch || needsAllFiles(checker.ruleSets, own) || files.includes(STANDARD_INPUT)) {
      const consulting = withConsulted(own, checker);
      const held = fetch ? await fetch(checker, consulting, outcome) : [];
      for (const [i, path] of files.entries()) {
        const file = read(path, own);
        if (file) held.push(file);
        onProgress?.(done + i + 1, total);
      }
      checkInputs(checker.ruleSets, held, consulting, outcome);
      unused.push(...closingNotices(checker.ruleSets));
    } else {
      const pace = { jobs, onProgress: (checked: number) => onProgress?.(done + checked, total) };
      unused.push(...(await checkOnThreads(checker, { files, options: own }, outcome, pace)));
    }
    done += files.length;
  }
  return unused;
}

/** Checks files that are already in memory. */
export function checkFiles(checker: Checker, files: readonly InputFile[], options: InputOptions): Report {
  const outcome = emptyOutcome();
  checkInputs(checker.ruleSets, files, withConsulted(options, checker), outcome);
  noteUnmatched(outcome, [], { ...options, hadPolicies: true });
  return publishedReport(
    reportOf([checker], outcome, closingNotices(checker.ruleSets), options, { paths: [], allPolicies: true }),
  );
}

function refuseBadSource({ source, cwd }: RunOptions): void {
  if (source === undefined || statSync(resolve(cwd ?? "", source), { throwIfNoEntry: false })?.isDirectory()) return;
  throw new UsageError("the source must be a folder: the Terraform root module that the plan was made from", {
    file: source,
  });
}

/** Standard input is read once, however many assignments have it. */
function reader(outcome: Outcome): (path: string, options: RunOptions) => InputFile | undefined {
  const piped: (InputFile | undefined)[] = [];
  return (path, { cwd, parser, stdinFilename }) => {
    if (path !== STANDARD_INPUT) return readOrNote(path, { cwd, parser }, outcome);
    if (piped.length === 0) piped.push(readOrNote(path, { parser, name: stdinFilename }, outcome));
    return piped[0];
  };
}

function reportOf(
  checkers: readonly Checker[],
  outcome: Outcome,
  unused: ClosingNotices,
  options: InputOptions & { isPartial?: boolean },
  reach: Reach,
): ReportDraft {
  const { results, errors } = outcome;
  const loaded = checkers.flatMap((checker) => checker.rules);
  const namespaces = new Set(results.map(({ namespace }) => namespace));
  const rules = loaded.filter(({ namespace }) => namespaces.has(namespace));
  const notices = [
    ...checkers.flatMap((checker) => checker.notices),
    ...outcome.notices,
    ...(errors.length === 0 && !options.isPartial ? unused.flatMap((closing) => closing.notices) : []),
    ...waiverNotices({ results, rules, errors }, loaded, outcome.waivers, options, reach),
  ];
  const ruleSets = checkers.flatMap((checker) => checker.ruleSets);
  const report = withoutIdleQueries(ruleSets, { results, rules, errors, notices });
  return sortReport({ ...report, idle: idleRules(report.rules, unused) });
}
