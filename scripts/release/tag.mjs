import { mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, relative } from "node:path";
import { filesUnder } from "../build/files.mjs";
import { run } from "../build/run.mjs";

const MIB = 2 ** 20;
/** GitHub warns of a larger file, and refuses one of twice the size. */
const LARGE = 50 * MIB;

/**
 * @param {string} tree a folder
 * @returns {{ refused: boolean, message: string }[]} what GitHub will say of its files
 */
export function sizeProblems(tree) {
  return filesUnder(tree).flatMap((file) => {
    const { size } = statSync(file);
    if (size <= LARGE) return [];
    const refused = size > 2 * LARGE;
    const verdict = refused ? "refuses files over 100 MiB" : "warns of files over 50 MiB";
    return [{ refused, message: `${relative(tree, file)} is ${Math.ceil(size / MIB)} MiB, and GitHub ${verdict}` }];
  });
}

/**
 * Tags a new commit of a folder's files. No branch moves, and the index and working tree are not used.
 * @param {string} repository
 * @param {{ tree: string, parent: string, tag: string }} release
 */
export function tagTree(repository, { tree, parent, tag }) {
  const scratch = mkdtempSync(join(tmpdir(), "policycheck-index-"));
  const env = {
    ...process.env,
    GIT_DIR: run("git", ["rev-parse", "--absolute-git-dir"], { cwd: repository }),
    GIT_WORK_TREE: tree,
    GIT_INDEX_FILE: join(scratch, "index"),
  };
  const git = (/** @type {string[]} */ ...args) => run("git", args, { cwd: tree, env });
  git("add", "--all", "--force");
  const message = `Release ${tag}`;
  const commit = git("commit-tree", git("write-tree"), "-p", parent, "-m", message);
  git("tag", "--annotate", "--message", message, tag, commit);
  rmSync(scratch, { recursive: true });
}
