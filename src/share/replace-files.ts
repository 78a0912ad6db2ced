import { lstatSync, mkdirSync, mkdtempSync, renameSync, rmdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { PolicyError } from "../model/errors.js";

/**
 * Writes each file that has content and removes each that has none, all or not at all. Everything is first written
 * aside, so that only renames are left, and they are undone if one fails. No signal's handler can run in between.
 */
export function replaceFiles(folder: string, changes: ReadonlyMap<string, Buffer | undefined>): void {
  const undo: (() => void)[] = [];
  const move = (from: string, to: string): void => {
    renameSync(from, to);
    undo.push(() => renameSync(to, from));
  };
  const made = mkdirSync(folder, { recursive: true });
  const aside = mkdtempSync(join(folder, ".policycheck-"));
  try {
    // The files that are aside have no extension, so that none is taken for a policy.
    const steps = [...changes].map(([path, content], i) => ({ path, content, staged: join(aside, `${i}`) }));
    for (const { content, staged } of steps) if (content) writeFileSync(staged, content);
    for (const { path, content, staged } of steps.sort((a, b) => Number(!!a.content) - Number(!!b.content))) {
      for (const parent of parentsOf(path)) {
        const stats = lstatSync(join(folder, parent), { throwIfNoEntry: false });
        // A symbolic link could lead the write out of the folder.
        if (stats && !stats.isDirectory()) throw new PolicyError(`${parent} is in the way: it is a file or a link`);
        if (stats) continue;
        mkdirSync(join(folder, parent));
        undo.push(() => rmdirSync(join(folder, parent)));
      }
      const existing = lstatSync(join(folder, path), { throwIfNoEntry: false });
      if (existing?.isDirectory()) throw new PolicyError(`${path} is in the way: it is a folder`);
      if (existing) move(join(folder, path), `${staged}-old`);
      if (content) move(staged, join(folder, path));
    }
  } catch (error) {
    for (const step of undo.reverse()) step();
    rmSync(made ?? aside, { recursive: true, force: true });
    throw error;
  }
  rmSync(aside, { recursive: true, force: true });
}

/** The folders that lead to a relative path, outermost first. */
function parentsOf(path: string): string[] {
  const parent = dirname(path);
  return parent === "." ? [] : [...parentsOf(parent), parent];
}
