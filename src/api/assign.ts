import { resolve } from "node:path";
import { literalsOfPath, pathFrom, pathMatcher } from "../check/path-pattern.js";
import { TextIndex } from "../check/text-index.js";
import { uncoveredFile } from "../check/triage.js";
import { STANDARD_INPUT } from "../input/file-system.js";
import { memoised } from "../model/collections.js";
import { InputError, UsageError } from "../model/errors.js";
import { type Config, entriesOf, optionsOfEntry, type PolicyEntry } from "./config.js";
import { entryLoader } from "./entry-loader.js";
import { findFiles } from "./find-files.js";
import type { Checker } from "./load.js";
import type { CheckOptions } from "./options.js";
import type { ActiveSource, Assignment, Work } from "./run.js";
import { unnamedInputNotices, unusedEntryNotices } from "./unused-entries.js";

/** Finds the files, and loads the policies that apply to each. */
export function assignWork(patterns: readonly string[], config: Config | undefined, options: CheckOptions): Work {
  const { cwd, stdinFilename, baseline, writeBaseline } = options;
  const root = config?.root ?? resolve(cwd ?? "");
  const fromRoot = (path: string): string =>
    pathFrom(root, path === STANDARD_INPUT ? (stdinFilename ?? path) : path, cwd);
  const entries = entriesOf(config, options);
  const found = findFiles(patterns, options);
  const named = new Set([...patterns, ...found.named]);
  const ownFiles = [baseline, writeBaseline, config?.file].filter((file) => file !== undefined);
  const left = [...(config?.ignore ?? []), ...ownFiles.map(fromRoot)];
  const matchesIgnored = pathMatcher(root, left);
  const isKept = (path: string): boolean => left.length === 0 || !matchesIgnored(fromRoot(path));

  const namesOf = memoised((path) => found.namesOf(path).map(fromRoot));
  const files = found.files.filter(isKept);
  const errors = found.errors.filter(({ file }) => file === undefined || named.has(file) || isKept(file));
  const covered = filesOfEntries(entries, files, root, namesOf);
  const load = entryLoader(options);
  const assignments = covered
    .filter((each) => each.files.length > 0 || (errors.length > 0 && entries.length === 1))
    .map((each) => assignmentOf(each.entry, each.files, options, load));
  const allPolicies = !options.policy && !options.namespaces && assignments.length === entries.length;
  const scope = { paths: options.ignore ? [] : patterns, allPolicies };

  const unread = found.unread.filter(({ file }) => isKept(file));
  const notices = [
    ...found.notices,
    ...unusedEntryNotices(covered, { root, checked: scope.paths.map(fromRoot), namesOf }),
    ...(files.includes(STANDARD_INPUT) && stdinFilename === undefined ? unnamedInputNotices(entries) : []),
  ];
  const isIgnored = (path: string): boolean => found.isIgnored(path) || !isKept(path);
  const work = { assignments, unread, named, paths: patterns, isIgnored, errors, notices, scope };
  const assigned = new Set(covered.flatMap((each) => each.files));
  for (const file of files) if (!assigned.has(file)) noteUncovered(file, work, config, options);
  return work;
}

/** Each entry with the files that it covers. A file is tested only against the patterns that might match it. */
function filesOfEntries(
  entries: readonly PolicyEntry[],
  files: readonly string[],
  root: string,
  namesOf: (file: string) => string[],
): { entry: PolicyEntry; files: string[] }[] {
  const covered = entries.map((entry) => ({ entry, files: entry.files ? [] : [...files] }));
  const patterns = covered.flatMap((own) =>
    (own.entry.files ?? []).map((pattern) => ({ own, pattern, covers: pathMatcher(root, [pattern]) })),
  );
  const index = new TextIndex(patterns, ({ pattern }) => literalsOfPath(root, pattern));
  for (const file of patterns.length > 0 ? files : []) {
    const names = namesOf(file);
    for (const { own, covers } of index.candidates(names.join("\n")))
      if (own.files.at(-1) !== file && names.some(covers)) own.files.push(file);
  }
  return covered;
}

/** A file that the user named is owed a verdict. One that only lies in a folder is accounted for. */
function noteUncovered(
  file: string,
  { named, errors, unread }: Work,
  config: Config | undefined,
  { allowUnmatched, cwd }: CheckOptions,
): void {
  const next =
    file === STANDARD_INPUT
      ? "name it with --stdin-filename, or choose policies with -p"
      : `add it to an entry's files, or to ignore, in ${config?.file}`;
  if (named.has(file) && !allowUnmatched)
    errors.push(new InputError(`no policies apply to this file; ${next}`, { file }));
  else unread?.push(uncoveredFile({ file, code: "uncovered", reason: "no policies apply", next }, cwd));
}

/** For documents that are not files. The entries that name no `files` apply to them. */
export function assignFetched(source: ActiveSource, config: Config | undefined, options: CheckOptions): Work {
  const entries = entriesOf(config, options).filter(({ files }) => !files);
  if (entries.length === 0)
    throw new UsageError("every entry of policies is for some files only; choose policies with -p", {
      file: config?.file,
    });
  const load = entryLoader(options, source.name);
  const assignments = entries.map((entry) => ({ ...assignmentOf(entry, [], options, load), source }));
  return { assignments, named: new Set(), errors: [], notices: [], scope: { paths: [], allPolicies: false } };
}

function assignmentOf(
  entry: PolicyEntry,
  files: readonly string[],
  given: CheckOptions,
  load: (entry: PolicyEntry) => Checker,
): Assignment {
  const options = optionsOfEntry(entry, given);
  return {
    checker: load(entry),
    files,
    combine: options.combine,
    parser: options.parser,
  };
}
