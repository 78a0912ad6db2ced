import { basename, dirname, join } from "node:path";
import { STANDARD_INPUT } from "../../input/file-system.js";
import { foldersUpFrom } from "../../input/project.js";
import { groupBy, memoised } from "../../model/collections.js";
import { declareOptions, type ValuesOf } from "../../model/option.js";
import { pathList } from "../../model/option-types.js";
import { namedAmong, type RenderContext, type Unit } from "../rendering.js";
import type { Repository } from "../repository.js";
import type { RenderingSource } from "../source.js";
import { reachOf, topLevelFolders } from "../top-level.js";
import {
  automaticVariableFiles,
  MODULE_FILE,
  type ModuleOutline,
  moduleFiles,
  outlineOf,
  VARIABLE_FILE,
} from "./module-folder.js";
import { isPlanOf, isWholePlan } from "./real-plan.js";
import { renderModule } from "./render.js";
import { turnedOffFiles, withoutNeedlessBlocks } from "./turned-off.js";
import { strayVariables, unusedVariableFiles } from "./variable-files.js";

const OPTIONS = declareOptions({
  varFiles: {
    type: pathList(),
    flag: "var-file",
    argument: "file",
    help: "values for the variables of every Terraform root module; a later one wins",
    config: "top",
  },
});

export const terraformSource: RenderingSource<typeof OPTIONS> = {
  name: "terraform",
  options: OPTIONS,
  domain: "terraform",
  units: moduleUnits,
  unusedSettings: (units, { varFiles }) => (varFiles && units.length === 0 ? ["--var-file"] : []),
};

type Outlines = (folder: string) => ModuleOutline;

function moduleUnits(
  files: readonly string[],
  { varFiles = [] }: ValuesOf<typeof OPTIONS>,
  context: RenderContext,
): Unit[] {
  const { repository, planSource } = context;
  repository.admit(varFiles);
  const filesOf = memoised(moduleFiles);
  // The variables of each environment are often kept in a folder under their module.
  const folderOf = (file: string): string => {
    const folder = dirname(repository.absolute(file));
    const candidates = VARIABLE_FILE.test(file) ? foldersUpFrom(folder) : [];
    return candidates.find((each) => filesOf(each).length > 0 && repository.holds(each)) ?? folder;
  };
  const isOwn = (file: string): boolean =>
    VARIABLE_FILE.test(file)
      ? filesOf(folderOf(file)).length > 0
      : MODULE_FILE.test(file) && filesOf(folderOf(file)).includes(basename(file));
  const own = files.filter(isOwn);
  if (own.length === 0) return [];
  const byFolder = groupBy(own, folderOf);
  const mayBePlans = groupBy(
    files.filter((file) => file === STANDARD_INPUT || (/\.json$/i.test(file) && !isOwn(file))),
    (file) => (planSource === undefined ? folderOf(file) : repository.absolute(planSource)),
  );
  const outlines: Outlines = memoised((folder) => outlineOf(folder, repository));
  const given = varFiles.map((file) => repository.absolute(file));

  const roots = [...rootModules([...byFolder.keys()], namedAmong(own, context), outlines, repository)];
  const units = roots.map(([folder, reach]): Unit => {
    const sources = [...reach].flatMap((each) => byFolder.get(each) ?? []);
    return {
      folder,
      files: sources,
      consults: mayBePlans.get(folder) ?? [],
      async render(consulted) {
        const plans = consulted.flatMap(({ documents }) => documents).filter(({ value }) => isWholePlan(value));
        if (plans.some(({ value }) => isPlanOf(value, folder, outlines))) return { files: [], superseded: true };
        const variableFiles = [...automaticVariableFiles(folder).map((name) => join(folder, name)), ...given];
        const { file, folders, unchecked } = renderModule(folder, variableFiles, repository);
        const wasRead = (source: string): boolean => folders.includes(folderOf(source));
        const read = sources.filter(wasRead);
        const turnedOff = turnedOffFiles(file.value, folder, read, outlines, repository);
        const message = "this plan is not of the Terraform source as it stands, so the source is checked too";
        return {
          files: [file],
          turnedOff,
          leftOut: sources.filter((source) => !wasRead(source)),
          unchecked: [
            ...withoutNeedlessBlocks(unchecked, read, turnedOff, repository),
            ...unusedVariableFiles(read, given, repository),
          ],
          notices: plans.map((plan) => ({ code: "outdated-plan", message, file: plan.file })),
        };
      },
    };
  });
  const strays = files.filter((file) => VARIABLE_FILE.test(file) && !isOwn(file));
  return [...units, ...strays.map((file) => strayVariables(file, given, repository))];
}

/** Each root module with the local modules under it. A file that is named leads to every root module that calls it. */
function rootModules(
  found: readonly string[],
  named: readonly string[],
  outlines: Outlines,
  repository: Repository,
): Map<string, Set<string>> {
  const calledBy = (folder: string): string[] =>
    [...outlines(folder).calls.values()].filter((each) => each !== undefined);
  const isRoot = (folder: string): boolean => outlines(folder).hasBackend || automaticVariableFiles(folder).length > 0;
  const changed = named.filter((file) => !isRoot(dirname(file)));
  const callers = [...new Set(repository.filesAround(changed, MODULE_FILE).map(dirname))].filter((folder) => {
    const reach = reachOf(folder, calledBy);
    return changed.some((file) => reach.has(dirname(file)));
  });
  return topLevelFolders([...found, ...callers], calledBy, isRoot);
}
