import { resolve } from "node:path";
import { type InputOptions, needsAllFiles } from "../check/group.js";
import { pathFrom } from "../check/path-pattern.js";
import { isUnrelatedFile } from "../domains/unrelated-files.js";
import { renderJson } from "../model/render.js";
import type { Shard, ShardOfRun } from "../model/report.js";
import { sha256 } from "../sha256.js";
import { isReportFile } from "./file-kinds.js";
import type { Checker } from "./load.js";
import type { Work } from "./run.js";
import { firstTiedFile } from "./units.js";

/**
 * One shard's part of a run. Every file is in exactly one shard, with all the policies that cover it,
 * and with every file that is rendered together with it.
 * Rules that look across files are not split: the first shard runs them, and so has all their files.
 */
export function workOfShard(work: Work, { index, count }: Shard, cwd: string | undefined): Work {
  const unsplit = work.assignments.filter(
    ({ checker, source, combine }) => source || needsAllFiles(checker.ruleSets, { combine }),
  );
  const firstOf = firstTiedFile(work.assignments.flatMap(({ units = [] }) => units));
  const inFirst = new Set(unsplit.flatMap(({ files }) => files.map(firstOf)));
  const isOurs = (path: string): boolean =>
    (inFirst.has(firstOf(path)) ? 1 : (hashOf(portableName(firstOf(path), cwd)) % count) + 1) === index;
  const assignments = work.assignments
    .filter(({ source }) => index === 1 || !source)
    .map((assignment) => ({
      ...assignment,
      files: assignment.files.filter(isOurs),
      units: assignment.units?.filter(({ unit }) => unit.files.every(isOurs)),
    }));
  const message = `some rules look across files, so shard 1/${count} checks all that they apply to`;
  return {
    ...work,
    assignments,
    unread: work.unread?.filter(({ file }) => isOurs(file)),
    notices: [...work.notices, ...(unsplit.length > 0 && count > 1 ? [{ code: "unsplit-rules", message }] : [])],
    // A shard sees too little to call a waiver unused.
    scope: { ...work.scope, paths: [] },
  };
}

/** What a shard's report says of the whole run, so that a merge can tell whether its shards belong together. */
export function shardOfRun(
  whole: Work,
  own: Work,
  { index, count }: Shard,
  { cwd, allowUnmatched }: InputOptions,
): ShardOfRun {
  const filesOf = ({ assignments, unread = [] }: Work): Set<string> =>
    new Set([...assignments.flatMap(({ files }) => files), ...unread.map(({ file }) => file)]);
  const files = filesOf(own);
  // Jobs that share a checkout find each other's reports, and those are no reason to doubt the merge.
  const left = [...filesOf(whole)].filter(
    (path) => !files.has(path) && !isUnrelatedFile(path) && !isReportFile(path, cwd),
  );
  const namesOf = (paths: Iterable<string>): string[] => [...paths].map((path) => portableName(path, cwd)).sort();
  const checkers = new Set(whole.assignments.map(({ checker }) => checker));
  const policies = sha256(JSON.stringify([...checkers].map(contentOf))).slice(0, 32);
  return {
    index,
    count,
    policies,
    files: namesOf(files),
    left: namesOf(left),
    ...(allowUnmatched && { allowUnmatched }),
  };
}

/** All that decides a checker's findings, without the paths, which differ between checkouts. */
function contentOf({ rules, data, origin: { options, sources, extras } }: Checker): unknown {
  const texts = [...sources.rego, ...sources.others].map(({ text }) => text);
  return [
    rules.map(({ id }) => id),
    [options.failOn, options.rules],
    texts,
    sources.stockBundles.map(({ wasm }) => sha256(wasm)),
    renderJson([data, extras]),
  ];
}

/** CI jobs check out to different folders, so a file goes by its path from the working folder, however it was named. */
function portableName(path: string, cwd: string | undefined): string {
  return pathFrom(resolve(cwd ?? ""), path, cwd);
}

function hashOf(name: string): number {
  let hash = 0x811c9dc5;
  for (const byte of Buffer.from(name)) hash = Math.imul(hash ^ byte, 0x01000193);
  return (hash ^ (hash >>> 16)) >>> 0;
}
