import { resolve } from "node:path";
import { pathFrom, pathMatcher } from "../check/path-pattern.js";
import { listOfFiles } from "../check/unmatched.js";
import { type Discovery, discover } from "../input/discover.js";
import { STANDARD_INPUT } from "../input/file-system.js";
import { InputError, UsageError } from "../model/errors.js";
import { type Config, entriesOf, optionsOfEntry, type PolicyEntry } from "./config.js";
import { loadChecker } from "./load.js";
import type { CheckOptions } from "./options.js";
import type { ActiveSource, Assignment, Work } from "./run.js";

/** Finds the files, and loads the policies that apply to each. */
export function assignWork(patterns: readonly string[], config: Config | undefined, options: CheckOptions): Work {
  const { cwd, ignore, stdinFilename, baseline, writeBaseline } = options;
  const root = config?.root ?? resolve(cwd ?? "");
  const fromRoot = (path: string): string =>
    pathFrom(root, path === STANDARD_INPUT ? (stdinFilename ?? path) : path, cwd);
  const entries = entriesOf(config, options);
  const named = new Set(patterns);
  const found = discover(patterns, options);
  const ownFiles = [baseline, writeBaseline, config?.file].filter((file) => file !== undefined);
  const left = [...(config?.ignore ?? []), ...ownFiles.map(fromRoot)];
  const isIgnored = pathMatcher(root, left);
  const { files, errors, notices } =
    left.length > 0 ? without(found, (path) => isIgnored(fromRoot(path)), named) : found;

  const covered = entries.map((entry) => {
    const covers = entry.files && pathMatcher(root, entry.files);
    return { entry, files: covers ? files.filter((path) => covers(fromRoot(path))) : files };
  });
  const assignments = covered
    .filter((each) => each.files.length > 0 || (errors.length > 0 && entries.length === 1))
    .map((each) => assignmentOf(each.entry, each.files, options));
  const allPolicies = !options.policy && !options.namespaces && assignments.length === entries.length;
  const work = { assignments, errors, notices, scope: { paths: ignore ? [] : patterns, allPolicies } };

  if (covered.every(({ entry }) => entry.files)) {
    const checked = new Set(covered.flatMap((each) => each.files));
    const uncovered = files.filter((path) => !checked.has(path));
    noteUncovered(uncovered, options.allowUnmatched ? new Set() : named, config?.file, work);
  }
  return work;
}

/** For documents that are not files. The entries that name no `files` apply to them. */
export function assignFetched(source: ActiveSource, config: Config | undefined, options: CheckOptions): Work {
  const entries = entriesOf(config, options).filter(({ files }) => !files);
  if (entries.length === 0)
    throw new UsageError("every entry of policies is for some files only; choose policies with -p", {
      file: config?.file,
    });
  const assignments = entries.map((entry) => ({ ...assignmentOf(entry, [], options), source }));
  return { assignments, errors: [], notices: [], scope: { paths: [], allPolicies: false } };
}

function assignmentOf(entry: PolicyEntry, files: readonly string[], given: CheckOptions): Assignment {
  const options = optionsOfEntry(entry, given);
  return { checker: loadChecker(options), files, combine: options.combine, parser: options.parser };
}

function without(
  { files, errors, notices }: Discovery,
  isIgnored: (path: string) => boolean,
  named: ReadonlySet<string>,
): Discovery {
  return {
    files: files.filter((path) => !isIgnored(path)),
    errors: errors.filter(({ file }) => file === undefined || named.has(file) || !isIgnored(file)),
    notices: notices.filter(({ file }) => file === undefined || !isIgnored(file)),
  };
}

/** A file that the user named and no entry covers is an error. One that was only found in a folder gets a notice. */
function noteUncovered(
  paths: readonly string[],
  named: ReadonlySet<string>,
  config: string | undefined,
  work: Work,
): void {
  const fix = `add it to an entry's files, or to ignore, in ${config}`;
  for (const file of paths.filter((path) => named.has(path))) {
    const hint = file === STANDARD_INPUT ? "name it with --stdin-filename, or choose policies with -p" : fix;
    work.errors.push(new InputError(`no policies apply to this file; ${hint}`, { file }));
  }
  const found = paths.filter((path) => !named.has(path));
  if (found.length > 0)
    work.notices.push({
      code: "uncovered-files",
      message: `not checked, since ${config} neither gives them policies nor ignores them: ${listOfFiles(found)}`,
    });
}
