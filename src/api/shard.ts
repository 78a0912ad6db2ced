import { needsAllFiles } from "../check/group.js";
import { withSlashes } from "../input/walk.js";
import type { Shard } from "../model/report.js";
import type { Work } from "./run.js";

/** One shard's part of a run. Rules that look across files are not split: the first shard runs them on everything. */
export function workOfShard(work: Work, { index, count }: Shard): Work {
  const notices = [...work.notices];
  const assignments = work.assignments.flatMap((assignment) => {
    const { checker, files, source, combine } = assignment;
    if (!source && !needsAllFiles(checker.ruleSets, { combine })) {
      return [{ ...assignment, files: files.filter((path) => (hashOf(path) % count) + 1 === index) }];
    }
    if (count > 1)
      notices.push({
        code: "unsplit-rules",
        message: `some rules look across files, so shard 1/${count} checks all that they apply to`,
      });
    return index === 1 ? [assignment] : [];
  });
  // A shard sees too little to call a waiver unused.
  return { ...work, assignments, notices, scope: { ...work.scope, paths: [] } };
}

/** A file is assigned by its path alone, so that a file has one shard even if two jobs list the files differently. */
function hashOf(path: string): number {
  let hash = 0x811c9dc5;
  for (const byte of Buffer.from(withSlashes(path))) hash = Math.imul(hash ^ byte, 0x01000193);
  return (hash ^ (hash >>> 16)) >>> 0;
}
