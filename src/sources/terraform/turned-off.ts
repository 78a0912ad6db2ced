import { dirname } from "node:path";
import { parseAddress } from "../../domains/terraform/address.js";
import type { Unchecked } from "../../model/account.js";
import { groupBy, memoised } from "../../model/collections.js";
import { type Json, type JsonObject, valueAt } from "../../model/value.js";
import type { Repository } from "../repository.js";
import { uncheckedFiles } from "../unchecked-files.js";
import type { ModuleOutline } from "./module-folder.js";

/** Finds the files that declare resources, of which `count` and `for_each` leave none for a rule to see. */
export function turnedOffFiles(
  plan: Json,
  root: string,
  files: readonly string[],
  outlineOf: (folder: string) => ModuleOutline,
  repository: Repository,
): Unchecked[] {
  const planned = plannedBlocks(plan, root, outlineOf);
  const blocksByFile = memoised((folder) => groupBy(outlineOf(folder).resources, ({ path }) => path));
  const isTurnedOff = (path: string): boolean => {
    const folder = dirname(path);
    const blocks = blocksByFile(folder).get(path);
    return blocks?.every(({ name }) => !planned.has(blockKey(folder, name))) ?? false;
  };
  const cause = {
    code: "turned-off",
    reason: "`count` or `for_each` turns off every resource in the file",
    next: "turn them on with --var-file, or ignore the file",
  };
  return uncheckedFiles(files, isTurnedOff, cause, repository);
}

/** A block that is off by default needs no entry if its whole file has one, or if it is in a downloaded module. */
export function withoutNeedlessBlocks(
  gaps: readonly Unchecked[],
  files: readonly string[],
  turnedOff: readonly Unchecked[],
  repository: Repository,
): Unchecked[] {
  const inUse = new Set(files.map((file) => repository.absolute(file)));
  for (const { file } of turnedOff) inUse.delete(repository.absolute(file));
  return gaps.filter(({ code, file }) => code !== "off-by-default" || inUse.has(repository.absolute(file)));
}

/** Gives the key of each resource block of a local module that has an instance in the plan. */
function plannedBlocks(plan: Json, root: string, outlineOf: (folder: string) => ModuleOutline): Set<string> {
  const blocks = new Set<string>();
  for (const change of valueAt(plan, ["resource_changes"]) as JsonObject[]) {
    const address = change.mode === "managed" ? parseAddress(String(change.address)) : undefined;
    if (address === undefined) continue;
    let folder: string | undefined = root;
    for (const call of address.modules) folder = folder && outlineOf(folder).calls.get(call);
    if (folder !== undefined) blocks.add(blockKey(folder, `${address.type}.${address.name}`));
  }
  return blocks;
}

function blockKey(folder: string, name: string): string {
  return `${name} ${folder}`;
}
