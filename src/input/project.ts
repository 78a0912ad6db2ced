import { existsSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import { realPathOf } from "./walk.js";

/** The git checkout that holds a folder, or else the working folder if that does, or else the folder itself. */
export function projectAround(folder: string, cwd: string): string {
  const checkout = foldersUpFrom(folder).find((each) => existsSync(join(each, ".git")));
  return checkout ?? (isInside(cwd, folder) ? cwd : folder);
}

/** The path itself, and then each folder above it. */
export function foldersUpFrom(absolute: string): string[] {
  const parent = dirname(absolute);
  return parent === absolute ? [absolute] : [absolute, ...foldersUpFrom(parent)];
}

/** Where a path leads once its links are followed. For one that does not exist, it is where its nearest folder does. */
export function nearestRealPath(absolute: string): string | undefined {
  return foldersUpFrom(absolute).reduce<string | undefined>((found, path) => found ?? realPathOf(path), undefined);
}

export function isInside(folder: string, absolute: string): boolean {
  return absolute === folder || absolute.startsWith(folder.endsWith(sep) ? folder : folder + sep);
}
