import { existsSync, type Stats, statSync } from "node:fs";
import { basename, dirname, isAbsolute, join, relative, resolve } from "node:path";
import type * as Re2 from "re2js";
import { lazyDependency } from "../assets.js";
import { InputError, UsageError } from "../model/errors.js";
import type { Notice } from "../model/notice.js";
import { FileNames } from "./file-names.js";
import { fileError, STANDARD_INPUT } from "./file-system.js";
import { checkParserName, formatOfPath, isArchiveName } from "./formats.js";
import { ignoredByGit } from "./gitignore.js";
import { expandGlob } from "./glob.js";
import { mayHaveBeenFolder, realPathOf, type WalkedFile, type WalkOptions, walkFolder, withSlashes } from "./walk.js";

const re2 = lazyDependency<typeof Re2>("re2js");

export interface DiscoverOptions {
  cwd?: string | undefined;
  /** A regular expression in Go's syntax; paths that it matches are left out. */
  ignore?: string | undefined;
  parser?: string | undefined;
  /** Folder walks leave out what git ignores. */
  respectGitignore?: boolean | undefined;
  /** The environment in which git runs. */
  env?: NodeJS.ProcessEnv | undefined;
  /** Whether an archive in a folder is an input. It is given the absolute path. */
  takesArchive?: ((path: string) => boolean) | undefined;
}

export interface Discovery {
  files: string[];
  errors: InputError[];
  notices: Notice[];
  /** The files that were named, as opposed to found, under the paths that `files` has for them. */
  named: Set<string>;
  /** Links in the folders that lead nowhere, and may have led to folders of inputs. */
  brokenFolderLinks: string[];
  /** What `respectGitignore` left out. */
  gitIgnored: string[];
  /** Whether `ignore` matches a path. */
  isIgnored(path: string): boolean;
  /** Every path by which a file can be reached, since symbolic links give it several. */
  namesOf(file: string): string[];
}

/** The files that paths, folders, globs and `-` stand for, in the order given, each once. */
export function discover(patterns: readonly string[], options: DiscoverOptions = {}): Discovery {
  const { parser } = options;
  if (parser) checkParserName(parser);
  const cwd = resolve(options.cwd ?? "");
  const isIgnored = ignoreMatcher(options.ignore);
  const names = new FileNames(cwd);
  const found: Discovery = {
    files: [],
    errors: [],
    notices: [],
    named: new Set(),
    brokenFolderLinks: [],
    gitIgnored: [],
    isIgnored,
    namesOf: (file) => names.of(file),
  };
  const identify = identifier(cwd);
  const patternSet = new Set(patterns);

  function isNew(path: string, identity: string): boolean {
    return !isIgnored(path) && names.add(path, identity);
  }

  /** Adds a file whose name tells its format, and tells whether it does. */
  function addIfKnown(path: string, identity: string): boolean {
    const isTaken = isArchiveName(path) && !parser && options.takesArchive?.(resolve(cwd, path));
    if (!isTaken && formatOfPath(path) === undefined) return false;
    if (isNew(path, identity)) found.files.push(path);
    return true;
  }

  function addFolder(folder: string): boolean {
    const { files, errors, brokenLinks, links } = walkFolder(folder, { cwd, skips: skippedByGit(folder) });
    names.addLinks(links);
    found.errors.push(...errors.filter((error) => !isIgnored(`${error.file}/`)));
    for (const file of brokenLinks.filter((link) => !isIgnored(link))) {
      if (formatOfPath(file) !== undefined)
        found.errors.push(new InputError("this symbolic link leads nowhere", { file }));
      else noteBrokenLink(file);
    }
    let any = errors.length > 0;
    for (const file of files) {
      const ignoredLink = file.linked && isIgnored(file.path);
      if (ignoredLink || addIfKnown(file.linked ? shownTarget(file, cwd) : file.path, file.realPath)) any = true;
    }
    return any;
  }

  function noteBrokenLink(path: string): void {
    if (mayHaveBeenFolder(path) && !isIgnored(path)) found.brokenFolderLinks.push(path);
  }

  function skippedByGit(folder: string): WalkOptions["skips"] {
    if (!options.respectGitignore) return undefined;
    const ignored = ignoredByGit(folder, cwd, options.env);
    const message = "nothing is left out for .gitignore, since git is not installed or this is no repository";
    if (ignored === undefined && existsSync(resolve(cwd, ".gitignore")))
      found.notices.push({ code: "no-git", message });
    for (const path of ignored ?? []) found.gitIgnored.push(path);
    return ignored && ((path) => ignored.has(path));
  }

  function addGlob(glob: string): boolean {
    let any = false;
    for (const path of expandGlob(glob, cwd)) {
      const stats = statOf(resolve(cwd, path));
      if (stats instanceof Error && formatOfPath(path) === undefined) noteBrokenLink(path);
      else if (!(stats instanceof Error) && stats.isDirectory()) any = addFolder(path) || any;
      else if (!parser) any = addIfKnown(path, identify(path)) || any;
      else any = addFile(path);
    }
    return any;
  }

  function addFile(path: string): true {
    const identity = path === STANDARD_INPUT ? path : identify(path);
    if (isNew(path, identity)) found.files.push(path);
    if (patternSet.has(path)) found.named.add(names.firstPathOf(identity) ?? path);
    return true;
  }

  function add(pattern: string): void {
    const refuse = (reason: string): unknown => found.errors.push(new InputError(reason, { file: pattern }));
    const stats = pattern === STANDARD_INPUT ? undefined : statOf(resolve(cwd, pattern));
    if (!(stats instanceof Error)) {
      if (!stats?.isDirectory()) addFile(pattern);
      else if (!addFolder(pattern)) refuse("this folder holds no files in a supported format");
    } else if (!/[*?[{]/.test(pattern)) found.errors.push(fileError(stats, pattern));
    else if (!addGlob(pattern)) refuse("this pattern matches no files in a supported format");
  }

  for (const pattern of patterns) if (pattern !== "") add(pattern);
  if (patterns.includes(""))
    found.notices.push({ code: "empty-argument", message: "an empty argument names no file; is a variable unset?" });
  if (found.files.length === 0 && found.errors.length === 0) {
    found.errors.push(new InputError(`no files to check${options.ignore ? ": --ignore leaves out all of them" : ""}`));
  }
  return found;
}

function statOf(path: string): Stats | Error {
  try {
    return statSync(path);
  } catch (error) {
    return error as Error;
  }
}

/** Gives a named file the path that a walk would know it by, resolving each folder only once. */
function identifier(cwd: string): (path: string) => string {
  const realFolders = new Map<string, string>();
  return (path) => {
    const folder = dirname(path);
    const realFolder = realFolders.get(folder) ?? realPathOf(resolve(cwd, folder)) ?? folder;
    realFolders.set(folder, realFolder);
    return join(realFolder, basename(path));
  };
}

/** conftest shows a link's target. The link's own name stays where only that gives the format. */
function shownTarget({ path, realPath }: WalkedFile, cwd: string): string {
  if (formatOfPath(realPath) === undefined) return path;
  return withSlashes(isAbsolute(path) ? realPath : relative(realPathOf(cwd) ?? cwd, realPath));
}

function ignoreMatcher(pattern: string | undefined): (path: string) => boolean {
  if (!pattern) return () => false;
  try {
    const expression = re2().RE2JS.compile(pattern);
    return (path) => expression.test(path);
  } catch (error) {
    throw new UsageError(`--ignore takes a regular expression, not a glob: ${(error as Error).message}`);
  }
}
