import { PolicycheckError } from "../errors.js";
import { discover } from "../input/discover.js";
import type { InputFile } from "../input/document.js";
import { STANDARD_INPUT } from "../input/file-system.js";
import { readInput } from "../input/read.js";
import { sortReport } from "../report/merge.js";
import type { Report } from "./finding.js";
import { checkErrorOf, checkInputs, emptyOutcome, type InputOptions, needsAllFiles, type Outcome } from "./inputs.js";
import type { Checker } from "./load.js";

export interface RunOptions extends InputOptions {
  /** A regular expression for paths to leave out. */
  ignore?: string | undefined;
  /** Reads every file in this format, whatever its name. */
  parser?: string | undefined;
  /** The name to report standard input under. */
  stdinFilename?: string | undefined;
  onProgress?: ((done: number, total: number) => void) | undefined;
  /** Called for each file that has been read. */
  onFile?: ((file: InputFile) => void) | undefined;
}

/** Checks files, folders, globs and `-`. A file that cannot be checked is an error in the report. */
export async function checkPaths(checker: Checker, patterns: readonly string[], options: RunOptions): Promise<Report> {
  const { files, errors, notices } = discover(patterns, options);
  const outcome: Outcome = { ...emptyOutcome(), errors: errors.map(checkErrorOf), notices };
  const holdsFiles = needsAllFiles(checker.ruleSets, options);
  const held: InputFile[] = [];
  for (const [i, path] of files.entries()) {
    const file = readOrNote(path, options, outcome);
    if (file && holdsFiles) held.push(file);
    else if (file) checkInputs(checker.ruleSets, [file], options, outcome);
    options.onProgress?.(i + 1, files.length);
  }
  if (holdsFiles) checkInputs(checker.ruleSets, held, options, outcome);
  return reportOf(checker, outcome);
}

/** Checks files that are already in memory. */
export function checkFiles(checker: Checker, files: readonly InputFile[], options: InputOptions): Report {
  const outcome = emptyOutcome();
  checkInputs(checker.ruleSets, files, options, outcome);
  return reportOf(checker, outcome);
}

function readOrNote(path: string, options: RunOptions, outcome: Outcome): InputFile | undefined {
  const { cwd, parser, stdinFilename } = options;
  try {
    const file = readInput(path, { cwd, parser, name: path === STANDARD_INPUT ? stdinFilename : undefined });
    options.onFile?.(file);
    return file;
  } catch (error) {
    if (!(error instanceof PolicycheckError)) throw error;
    outcome.errors.push(checkErrorOf(error));
    return undefined;
  }
}

function reportOf(
  { ruleSets, rules, notices: loadNotices }: Checker,
  { results, errors, notices, documents }: Outcome,
): Report {
  const unused = ruleSets.flatMap((ruleSet) => ruleSet.finish?.() ?? []);
  if (documents === 0 && errors.length === 0)
    errors.push({ message: "nothing was checked: the files hold no documents" });
  const checkedAll = errors.length === 0;
  return sortReport({ results, rules, errors, notices: [...loadNotices, ...notices, ...(checkedAll ? unused : [])] });
}
