import { resolve } from "node:path";
import { type InputOptions, needsAllFiles } from "../check/group.js";
import { pathFrom } from "../check/path-pattern.js";
import type { Shard, ShardOfRun } from "../model/report.js";
import { sha256 } from "../sha256.js";
import type { Work } from "./run.js";

/**
 * One shard's part of a run. Every file is in exactly one shard, with all the policies that cover it.
 * Rules that look across files are not split: the first shard runs them, and so has all their files.
 */
export function workOfShard(work: Work, { index, count }: Shard, cwd: string | undefined): Work {
  const unsplit = work.assignments.filter(
    ({ checker, source, combine }) => source || needsAllFiles(checker.ruleSets, { combine }),
  );
  const inFirst = new Set(unsplit.flatMap(({ files }) => files));
  const isOurs = (path: string): boolean =>
    (inFirst.has(path) ? 1 : (hashOf(portableName(path, cwd)) % count) + 1) === index;
  const assignments = work.assignments
    .filter((assignment) => index === 1 || !unsplit.includes(assignment))
    .map((assignment) => ({ ...assignment, files: assignment.files.filter(isOurs) }));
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
  { assignments, unread = [] }: Work,
  { index, count }: Shard,
  { cwd, allowUnmatched }: InputOptions,
): ShardOfRun {
  const namesOf = (paths: readonly string[]): string[] => paths.map((path) => portableName(path, cwd)).sort();
  const covered = assignments.map(({ checker, files }) => ({
    files: namesOf(files),
    rules: checker.rules.map(({ id }) => id).sort(),
  }));
  const left = namesOf(unread.map(({ file }) => file));
  const files = new Set([...covered.flatMap((each) => each.files), ...left]).size;
  const run = sha256(JSON.stringify([covered, left])).slice(0, 32);
  return { index, count, run, files, ...(allowUnmatched && { allowUnmatched }) };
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
