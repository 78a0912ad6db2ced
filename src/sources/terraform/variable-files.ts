import { basename, dirname } from "node:path";
import type { Unchecked } from "../../model/account.js";
import type { Unit } from "../rendering.js";
import type { Repository } from "../repository.js";
import { uncheckedFiles } from "../unchecked-files.js";
import { automaticVariableFiles, moduleFiles, VARIABLE_FILE } from "./module-folder.js";

/** `given` has the absolute paths of the files that the user gave with --var-file. */
export function unusedVariableFiles(
  files: readonly string[],
  given: readonly string[],
  repository: Repository,
): Unchecked[] {
  const cause = {
    code: "unused-variables",
    reason: "the module was evaluated without these variables",
    next: "give them with --var-file",
  };
  const isLoaded = (path: string): boolean =>
    moduleFiles(dirname(path)).length > 0 && automaticVariableFiles(dirname(path)).includes(basename(path));
  const isUnused = (path: string): boolean => VARIABLE_FILE.test(path) && !given.includes(path) && !isLoaded(path);
  return uncheckedFiles(files, isUnused, cause, repository);
}

/** A variable file that lies apart from every module has nothing to render, but must be accounted for. */
export function strayVariables(file: string, given: readonly string[], repository: Repository): Unit {
  const unchecked = unusedVariableFiles([file], given, repository);
  return {
    folder: dirname(repository.absolute(file)),
    files: [file],
    render: async () => ({ files: [], unchecked, superseded: unchecked.length === 0 }),
  };
}
