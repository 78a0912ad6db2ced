import { posix } from "node:path";
import type FastGlob from "fast-glob";
import { lazyDependency } from "../assets.js";
import { UsageError } from "../model/errors.js";
import { fileError } from "./file-system.js";
import { formatOfPath } from "./formats.js";
import { SKIPPED_FOLDERS, walkFolder, withSlashes } from "./walk.js";

const fastGlob = lazyDependency<typeof FastGlob>("fast-glob");

const picomatch = lazyDependency<typeof import("picomatch")>("picomatch");

/** The paths that a glob matches, in order. */
export function expandGlob(glob: string, cwd: string): string[] {
  const pattern = withSlashes(glob);
  const skipped = SKIPPED_FOLDERS.filter((name) => !pattern.split("/").includes(name));
  const ignore = skipped.map((name) => `**/${name}/**`);
  // fast-glob would follow a loop of links for ever, so `matchesThroughLinks` follows them instead.
  const settings = { cwd, ignore, dot: true, onlyFiles: false, followSymbolicLinks: false };
  try {
    return [...new Set([...fastGlob().sync(pattern, settings), ...matchesThroughLinks(pattern, cwd)])].sort();
  } catch (error) {
    throw error instanceof RangeError ? new UsageError(`${glob}: this pattern is too large`) : fileError(error, glob);
  }
}

/** The matching files in linked folders, and the broken links that may have led to some. */
function matchesThroughLinks(pattern: string, cwd: string): string[] {
  const { base, glob } = picomatch().scan(pattern);
  if (!glob.includes("/")) return [];
  const { files, brokenLinks } = walkFolder(base || ".", { cwd });
  const matches = picomatch()(posix.normalize(pattern), { dot: true });
  const linked = files.filter(({ linked, path }) => linked && matches(path)).map(({ path }) => path);
  return [...linked, ...brokenLinks.filter((link) => glob.startsWith("**/") && formatOfPath(link) === undefined)];
}
