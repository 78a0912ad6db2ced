import { baseOf, isGlob, isWithin } from "../check/path-pattern.js";
import type { Notice } from "../model/notice.js";
import type { PolicyEntry } from "./config.js";

interface RunPaths {
  /** The absolute folder that the configuration's patterns start from. The other paths start there too. */
  root: string;
  /** The files and folders that the run covers in full. */
  checked: readonly string[];
  namesOf(file: string): readonly string[];
}

/**
 * Names the patterns in `files` that match nothing although the run looked everywhere that they could. In an entry that
 * has other files, a glob is left alone, since it is usual to list the names that a project might use.
 */
export function unusedEntryNotices(
  covered: readonly { entry: PolicyEntry; files: readonly string[] }[],
  { root, checked, namesOf }: RunPaths,
): Notice[] {
  return covered.flatMap(({ entry: { files: patterns = [], place }, files }) => {
    const unused = patterns.filter((pattern) => {
      const base = baseOf(root, pattern);
      if (!checked.some((path) => isWithin(path, base))) return false;
      if (files.length === 0) return true;
      return !isGlob(pattern) && !files.some((file) => namesOf(file).some((name) => isWithin(base, name)));
    });
    if (unused.length === 0) return [];
    const effect = files.length === 0 ? ", so this entry's policies did not run" : "";
    return [{ code: "unused-entry", message: `no file matches ${unused.join(", ")}${effect}`, ...place }];
  });
}

/** Standard input has no path, so it gets only the entries that are for every file. */
export function unnamedInputNotices(entries: readonly PolicyEntry[]): Notice[] {
  const skipped = entries.filter(({ files }) => files);
  if (skipped.length === 0 || skipped.length === entries.length) return [];
  const message = "the entries that list `files` did not apply to standard input; give it a path with --stdin-filename";
  return [{ code: "unused-entry", message, file: skipped[0]?.place?.file }];
}
