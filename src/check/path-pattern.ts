import { isAbsolute, posix, relative, resolve } from "node:path";
import { lazyDependency } from "../assets.js";
import { withSlashes } from "../input/walk.js";

const picomatch = lazyDependency<typeof import("picomatch")>("picomatch");
const GLOB = /[*?[{]/;

/** A path that starts from `cwd`, as patterns that start from `root` would spell it. */
export function pathFrom(root: string, path: string, cwd: string | undefined): string {
  return withSlashes(relative(root, resolve(cwd ?? "", path))) || ".";
}

/** Tests paths from `pathFrom`. A pattern that matches a folder matches all in it. */
export function pathMatcher(root: string, patterns: readonly string[]): (path: string) => boolean {
  const tests = patterns.map((given) => {
    const pattern = tidied(root, given);
    const glob = GLOB.test(pattern)
      ? picomatch()([pattern, `${pattern}/**/*`], { dot: true, nonegate: true })
      : undefined;
    return (path: string): boolean => isWithin(pattern, path) || (glob?.(path) ?? false);
  });
  return (path) => tests.some((test) => test(path));
}

/** The file or folder that holds all that a pattern can match. */
export function baseOf(root: string, pattern: string): string {
  const steps = tidied(root, pattern).split("/");
  const wild = steps.findIndex((step) => GLOB.test(step));
  return steps.slice(0, wild < 0 ? undefined : wild).join("/") || ".";
}

export function isGlob(pattern: string): boolean {
  return GLOB.test(pattern);
}

/** Texts that occur in every path that a pattern matches. */
export function literalsOfPath(root: string, pattern: string): string[] {
  const [plain = ""] = tidied(root, pattern).split(/[!@+]?\(|[[{|"]/);
  return plain === "." ? [] : plain.split(/\/?\*\*\/?|[*?]/);
}

export function isWithin(folder: string, path: string): boolean {
  if (folder === ".") return path !== ".." && !path.startsWith("../") && !isAbsolute(path);
  return path === folder || path.startsWith(`${folder}/`);
}

/** A configuration is shared between systems, so `\` separates folders on all of them. */
function tidied(root: string, pattern: string): string {
  const slashed = pattern.replaceAll("\\", "/");
  return isAbsolute(slashed) ? pathFrom(root, slashed, root) : posix.normalize(slashed).replace(/\/$/, "");
}
