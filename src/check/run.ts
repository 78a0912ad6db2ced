import { statSync } from "node:fs";
import { resolve } from "node:path";
import { withoutIdleQueries } from "../azure/kql.js";
import type { Json } from "../engine/value.js";
import { PolicycheckError, UsageError } from "../errors.js";
import { type Discovery, discover } from "../input/discover.js";
import type { InputFile } from "../input/document.js";
import { STANDARD_INPUT } from "../input/file-system.js";
import { type ReadOptions, readInput } from "../input/read.js";
import { sortReport } from "../report/merge.js";
import type { Report } from "./finding.js";
import {
  checkErrorOf,
  checkInputs,
  emptyOutcome,
  type InputOptions,
  isTogether,
  needsAllFiles,
  type Outcome,
} from "./inputs.js";
import type { Checker } from "./load.js";
import type { MaskedSource } from "./secrets/frames.js";
import { noteUnmatched } from "./unmatched.js";
import { type Reach, waiverNotices } from "./waivers/notices.js";

export interface RunOptions extends InputOptions {
  /** A regular expression for paths to leave out. */
  ignore?: string | undefined;
  /** Reads every file in this format, whatever its name. */
  parser?: string | undefined;
  /** The name to report standard input under. */
  stdinFilename?: string | undefined;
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
  return (await checkWork(work, options)).report;
}

export async function checkWork(work: Work, options: RunOptions): Promise<{ report: Report; sources: MaskedSource[] }> {
  const { assignments, errors, notices, reach } = work;
  refuseBadSource(options);
  const outcome: Outcome = { ...emptyOutcome(), errors: errors.map(checkErrorOf), notices };
  const total = assignments.reduce((sum, { files }) => sum + files.length, 0);
  const read = reader(outcome);
  const singly: (readonly string[])[] = [];
  let done = 0;
  for (const { checker, files, fetch, combine, parser } of assignments) {
    const own = { ...withConsulted(options, checker), combine, parser };
    const holdsFiles = fetch !== undefined || needsAllFiles(checker.ruleSets, own);
    const held = fetch ? await fetch(checker, own, outcome) : [];
    for (const path of files) {
      const file = read(path, own);
      if (file && holdsFiles) held.push(file);
      else if (file) checkInputs(checker.ruleSets, [file], own, outcome);
      options.onProgress?.(++done, total);
    }
    if (holdsFiles) checkInputs(checker.ruleSets, held, own, outcome);
    if (!checker.ruleSets.some((ruleSet) => isTogether(ruleSet, own))) singly.push(files);
  }
  const checkers = assignments.map(({ checker }) => checker);
  const names = singly.flat().map((path) => (path === STANDARD_INPUT ? options.stdinFilename || path : path));
  noteUnmatched(outcome, names, { ...options, hadPolicies: checkers.length > 0 });
  return { report: reportOf(checkers, outcome, options, reach), sources: outcome.sources };
}

/** Checks files that are already in memory. */
export function checkFiles(checker: Checker, files: readonly InputFile[], options: InputOptions): Report {
  const outcome = emptyOutcome();
  checkInputs(checker.ruleSets, files, withConsulted(options, checker), outcome);
  noteUnmatched(outcome, [], { ...options, hadPolicies: true });
  return reportOf([checker], outcome, options, { paths: [], allPolicies: true });
}

function withConsulted<Options extends InputOptions>(options: Options, { data, ruleSets }: Checker): Options {
  return {
    ...options,
    consulted: [data, ...ruleSets.flatMap(({ consulted }) => (consulted ? [consulted as Json[]] : []))],
  };
}

function refuseBadSource({ source, cwd }: RunOptions): void {
  if (source === undefined || statSync(resolve(cwd ?? "", source), { throwIfNoEntry: false })?.isDirectory()) return;
  throw new UsageError("the source must be a folder: the Terraform root module that the plan was made from", {
    file: source,
  });
}

/** Notes a file that cannot be read as an error. Standard input is read once, however many assignments have it. */
function reader(outcome: Outcome): (path: string, options: RunOptions) => InputFile | undefined {
  const piped: (InputFile | undefined)[] = [];
  const read = (path: string, options: ReadOptions): InputFile | undefined => {
    try {
      return readInput(path, options);
    } catch (error) {
      if (!(error instanceof PolicycheckError)) throw error;
      outcome.errors.push(checkErrorOf(error));
      return undefined;
    }
  };
  return (path, { cwd, parser, stdinFilename }) => {
    if (path !== STANDARD_INPUT) return read(path, { cwd, parser });
    if (piped.length === 0) piped.push(read(path, { parser, name: stdinFilename }));
    return piped[0];
  };
}

function reportOf(checkers: readonly Checker[], outcome: Outcome, options: InputOptions, reach: Reach): Report {
  const { results, errors } = outcome;
  const unused = checkers.flatMap(({ ruleSets }) => ruleSets.flatMap((ruleSet) => ruleSet.finish?.() ?? []));
  const loaded = checkers.flatMap((checker) => checker.rules);
  const namespaces = new Set(results.map(({ namespace }) => namespace));
  const rules = loaded.filter(({ namespace }) => namespaces.has(namespace));
  const notices = [
    ...checkers.flatMap((checker) => checker.notices),
    ...outcome.notices,
    ...(errors.length === 0 ? unused : []),
    ...waiverNotices({ results, rules, errors }, loaded, outcome.waivers, options, reach),
  ];
  const ruleSets = checkers.flatMap((checker) => checker.ruleSets);
  return sortReport(withoutIdleQueries(ruleSets, { results, rules, errors, notices }));
}
