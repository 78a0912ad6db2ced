import { statSync } from "node:fs";
import { resolve } from "node:path";
import { walkFolder } from "../input/walk.js";
import { isVolumeInternal } from "./files.js";

/** A text that changes whenever one of the files does, or one in the folders for which `counts` holds. */
export function stateOfFiles(paths: readonly string[], counts: (path: string) => boolean = () => true): string {
  // A data path may start with `prefix:`, and a suite path may end with `...`.
  const candidates = paths.flatMap((path) => [path, path.replace(/^[\w.-]{2,}:|\.\.\.$/, "")]);
  return [...new Set(candidates)]
    .flatMap((path) => (stamp(path) === "folder" ? filesIn(path || ".").filter(counts) : [path]))
    .map((path) => `${path}\0${stamp(path)}`)
    .join("\0");
}

function filesIn(folder: string): string[] {
  const { files, brokenLinks } = walkFolder(folder, { skips: isVolumeInternal });
  return [...files.map(({ path }) => path), ...brokenLinks];
}

function stamp(path: string): string {
  try {
    const stats = statSync(resolve(path));
    return stats.isDirectory() ? "folder" : `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`;
  } catch {
    return "missing";
  }
}
