import { type Checker, type LoadOptions, loadChecker } from "../check/load.js";
import { pathFrom, pathMatcher } from "../check/path-pattern.js";
import type { Fetch, RunOptions, Work } from "../check/run.js";
import { listOfFiles } from "../check/unmatched.js";
import { type Discovery, discover } from "../input/discover.js";
import { STANDARD_INPUT } from "../input/file-system.js";
import { InputError, UsageError } from "../model/errors.js";
import type { Config, PolicyEntry } from "./config.js";

export interface AssignOptions
  extends Pick<RunOptions, "allowUnmatched" | "combine" | "ignore" | "parser" | "stdinFilename"> {
  /** What was asked for beside the configuration, and wins over it. */
  load: LoadOptions;
  /** policycheck's own files, such as the baseline, which are not inputs. */
  ownFiles: readonly string[];
}

/** Finds the files, and loads the policies that apply to each. */
export function assignWork(patterns: readonly string[], config: Config | undefined, options: AssignOptions): Work {
  const { load, ignore, stdinFilename, ownFiles } = options;
  const root = config?.root ?? "";
  const fromRoot = (path: string): string =>
    pathFrom(root, path === STANDARD_INPUT ? (stdinFilename ?? path) : path, undefined);
  const entries = entriesOf(config, load);
  const named = new Set(patterns);
  const found = discover(patterns, options);
  const left = [...(config?.ignore ?? []), ...[...ownFiles, ...(config ? [config.file] : [])].map(fromRoot)];
  const isIgnored = pathMatcher(root, left);
  const { files, errors, notices } =
    left.length > 0 ? without(found, (path) => isIgnored(fromRoot(path)), named) : found;

  const covered = entries.map((entry) => {
    const covers = entry.files && pathMatcher(root, entry.files);
    return { entry, files: covers ? files.filter((path) => covers(fromRoot(path))) : files };
  });
  const assignments = covered
    .filter((each) => each.files.length > 0 || (errors.length > 0 && entries.length === 1))
    .map(({ entry, files: own }) => ({
      checker: loadChecker(loadOptionsOf(entry, load)),
      files: own,
      combine: options.combine ?? entry.combine,
      parser: options.parser ?? entry.parser,
    }));
  const allPolicies = !load.policy && !load.namespaces && assignments.length === entries.length;
  const work = { assignments, errors, notices, reach: { paths: ignore ? [] : patterns, allPolicies } };

  if (covered.every(({ entry }) => entry.files)) {
    const checked = new Set(covered.flatMap((each) => each.files));
    const uncovered = files.filter((path) => !checked.has(path));
    noteUncovered(uncovered, options.allowUnmatched ? new Set() : named, config?.file, work);
  }
  return work;
}

/** For inputs that are not files. The entries that name no `files` apply to them. */
export function assignFetched(fetch: Fetch, config: Config | undefined, { load, combine }: AssignOptions): Work {
  const entries = entriesOf(config, load).filter(({ files }) => !files);
  if (entries.length === 0)
    throw new UsageError("every entry of policies is for some files only; choose policies with -p", {
      file: config?.file,
    });
  const assignments = entries.map((entry) => ({
    checker: loadChecker(loadOptionsOf(entry, load)),
    files: [],
    fetch,
    combine: combine ?? entry.combine,
  }));
  return { assignments, errors: [], notices: [], reach: { paths: [], allPolicies: false } };
}

/** The policies of every entry, whatever files they are for. */
export function configuredCheckers(config: Config | undefined, load: LoadOptions): Checker[] {
  return entriesOf(config, load).map((entry) => loadChecker(loadOptionsOf(entry, load)));
}

function entriesOf(config: Config | undefined, { policy }: LoadOptions): readonly PolicyEntry[] {
  return policy || !config ? [{}] : config.policies;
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

function loadOptionsOf(entry: PolicyEntry, given: LoadOptions): LoadOptions {
  const { namespaces, allNamespaces } = given.namespaces || given.allNamespaces ? given : entry;
  return {
    ...given,
    namespaces,
    allNamespaces,
    policy: given.policy ?? entry.policy,
    data: [...(entry.data ?? []), ...(given.data ?? [])],
    inventory: given.inventory ?? entry.inventory,
    defaultNamespace: given.defaultNamespace ?? entry.defaultNamespace,
    expandWorkloads: given.expandWorkloads ?? entry.expandWorkloads,
  };
}

/** To name a file is to ask for a verdict on it. Those that merely lie in a folder get a notice. */
function noteUncovered(
  paths: readonly string[],
  named: ReadonlySet<string>,
  config: string | undefined,
  work: Work,
): void {
  const mend = `add it to an entry's files, or to ignore, in ${config}`;
  for (const file of paths.filter((path) => named.has(path))) {
    const hint = file === STANDARD_INPUT ? "name it with --stdin-filename, or choose policies with -p" : mend;
    work.errors.push(new InputError(`no policies apply to this file; ${hint}`, { file }));
  }
  const found = paths.filter((path) => !named.has(path));
  if (found.length > 0)
    work.notices.push({
      code: "uncovered-files",
      message: `not checked, since ${config} neither gives them policies nor ignores them: ${listOfFiles(found)}`,
    });
}
