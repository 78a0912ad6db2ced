import { statSync } from "node:fs";
import { lazyDependency } from "../assets.js";
import type { Work } from "../check/run.js";

const v8 = lazyDependency<typeof import("node:v8")>("node:v8");

const LARGE_FILE = 4 * 1024 * 1024;
const FEW_FILES = 20;

/**
 * A large document is all live while it is parsed, so marking it step by step finds no garbage and slows
 * the parse by a third. Gives the function that undoes the change.
 */
export function suitCollectorTo({ assignments }: Work): () => void {
  const files = assignments.flatMap((assignment) => assignment.files);
  if (files.length > FEW_FILES || !files.some(isLarge)) return () => {};
  v8().setFlagsFromString("--no-incremental-marking");
  return () => v8().setFlagsFromString("--incremental-marking");
}

function isLarge(path: string): boolean {
  try {
    return statSync(path).size > LARGE_FILE;
  } catch {
    return false;
  }
}
