import { resolve } from "node:path";
import type { FileRecord } from "../check/account.js";
import { pathFrom, pathMatcher } from "../check/path-pattern.js";
import { uncoveredFile } from "../check/triage.js";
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
  const assigned = new Set(covered.flatMap((each) => each.files));
  const uncovered: FileRecord[] = [];
  for (const file of files.filter((path) => !assigned.has(path))) {
    const next =
      file === STANDARD_INPUT
        ? "name it with --stdin-filename, or choose policies with -p"
        : `add it to an entry's files, or to ignore, in ${config?.file}`;
    // A file that the user named is owed a verdict. One that only lies in a folder is accounted for.
    if (named.has(file) && !options.allowUnmatched)
      errors.push(new InputError(`no policies apply to this file; ${next}`, { file }));
    else uncovered.push(uncoveredFile({ file, code: "uncovered", reason: "no policies apply", next }, cwd));
  }
  return { assignments, uncovered, named, errors, notices, scope: { paths: ignore ? [] : patterns, allPolicies } };
}

/** For documents that are not files. The entries that name no `files` apply to them. */
export function assignFetched(source: ActiveSource, config: Config | undefined, options: CheckOptions): Work {
  const entries = entriesOf(config, options).filter(({ files }) => !files);
  if (entries.length === 0)
    throw new UsageError("every entry of policies is for some files only; choose policies with -p", {
      file: config?.file,
    });
  const assignments = entries.map((entry) => ({ ...assignmentOf(entry, [], options), source }));
  return { assignments, named: new Set(), errors: [], notices: [], scope: { paths: [], allPolicies: false } };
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
