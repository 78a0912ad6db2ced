import { posix } from "node:path";
import { PolicyError } from "../model/errors.js";
import { LIMITS, tooLarge } from "./transfer.js";

const MOST_LINKS_IN_A_ROW = 16;

/** The files and symbolic links of an archive, an artifact or a commit, by `safePath`. */
export interface Tree<File> {
  files: Map<string, File>;
  /** Where each link leads, as it is written. */
  links: Map<string, string>;
}

/** A name that a source gave, as a path that stays inside its folder on every system. OPA starts its names with `/`. */
export function safePath(name: string): string {
  const steps = name.split(/[/\\]/).filter((step) => step !== "" && step !== ".");
  const isUnsafe = (step: string): boolean =>
    /^\.\. *$|\p{Cc}/u.test(step) || (process.platform === "win32" && step.includes(":"));
  if (steps.length === 0 || steps.some(isUnsafe))
    throw new PolicyError(`the name ${JSON.stringify(name)} would lead out of the folder`);
  return steps.join("/");
}

/** git runs what a .git folder tells it to, so a download never makes one. */
export function isInGitFolder(path: string): boolean {
  return /(^|\/)(\.git[. ]*|git~1)(\/|$)/i.test(path);
}

/** Matches the paths of folders, where `*` stands for any text in a name. */
function folderPattern(folder: string): RegExp {
  return new RegExp(`^${folder.replace(/[^\w/]/g, (mark) => (mark === "*" ? "[^/]*" : `\\${mark}`))}(?=/|$)`);
}

/** The files in one folder of a tree, by their paths from it. A link becomes a copy of what it leads to. */
export function filesIn<File>({ files, links }: Tree<File>, folder: string): Map<string, File> {
  const paths = [...files.keys(), ...links.keys()];
  const found = new Map<string, File>();
  let visited = 0;

  function add(path: string, name: string, depth: number): void {
    const [file, link] = [files.get(path), links.get(path)];
    if (++visited > 2 * LIMITS.files) throw tooLarge();
    if (link !== undefined) {
      const target = posix.join(posix.dirname(path), link).replace(/\/$/, "");
      const before = found.size;
      if (!posix.isAbsolute(link) && depth < MOST_LINKS_IN_A_ROW) add(target, name, depth + 1);
      if (found.size === before)
        throw new PolicyError(`the symbolic link ${path} leads outside the source, nowhere, or round in a loop`);
    } else if (file !== undefined) found.set(name || posix.basename(path), file);
    else {
      const prefix = path && `${path}/`;
      for (const inner of paths)
        if (inner.startsWith(prefix)) add(inner, posix.join(name, inner.slice(prefix.length)), depth);
    }
  }

  add(folder && onlyMatch(paths, folder), "", 0);
  return found;
}

function onlyMatch(paths: readonly string[], folder: string): string {
  const pattern = folderPattern(folder);
  const [only, another] = new Set(paths.flatMap((path) => pattern.exec(path) ?? []));
  if (only === undefined) throw new PolicyError(`it has no folder ${folder}`);
  if (another !== undefined) throw new PolicyError(`${folder} matches both ${only} and ${another}`);
  return only;
}
