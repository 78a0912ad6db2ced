import { statSync } from "node:fs";
import { dirname, isAbsolute, relative, resolve } from "node:path";
import { decodeText } from "../input/decode.js";
import { borrowBytes } from "../input/file-system.js";
import { isInside, nearestRealPath, projectAround } from "../input/project.js";
import { readInput } from "../input/read.js";
import { realPathOf, walkFolder, withSlashes } from "../input/walk.js";
import type { InputFile } from "../model/document.js";
import { InputError, UsageError } from "../model/errors.js";

/** The part of the disk that rendering may read: the repositories around the working folder and the given paths. */
export class Repository {
  readonly #cwd: string;
  readonly #listings = new Map<string, string[]>();
  readonly #admitted = new Set<string>();
  #realRoots: string[] | undefined;

  constructor(
    cwd: string | undefined,
    /** The files, folders and globs that the user gave. */
    private readonly paths: readonly string[],
    /** Whether the user has left a file out of the run. It takes the path as reports show it. */
    private readonly ignores: (path: string) => boolean = () => false,
  ) {
    this.#cwd = resolve(cwd ?? "");
  }

  absolute(path: string): string {
    return resolve(this.#cwd, path);
  }

  /** A path as reports show it: from the working folder, unless the user's own paths are absolute. */
  shown(absolute: string): string {
    const [first = ""] = this.paths;
    return withSlashes(isAbsolute(first) ? absolute : relative(this.#cwd, absolute) || ".");
  }

  /** Whether a path is within one of the folders that the run was given. */
  isWalked(absolute: string): boolean {
    return this.paths.some((path) => isInside(this.absolute(path), absolute));
  }

  isIgnored(absolute: string): boolean {
    return this.ignores(this.shown(absolute));
  }

  /** Lets files that an option names be read wherever they are. */
  admit(files: readonly string[]): void {
    for (const file of files) {
      if (!isFile(this.absolute(file))) throw new UsageError("there is no such file", { file });
      this.#admitted.add(this.absolute(file));
    }
  }

  /** Whether a path stays within the repository once its links are followed. It need not exist. */
  holds(absolute: string): boolean {
    if (this.#admitted.has(absolute)) return true;
    this.#realRoots ??= [...new Set([".", ...this.paths].map((path) => this.#rootAround(this.absolute(path))))].map(
      (root) => realPathOf(root) ?? root,
    );
    const real = nearestRealPath(absolute);
    return real !== undefined && this.#realRoots.some((root) => isInside(root, real));
  }

  /** The files in the repositories of these files, but for ignored ones, whose absolute paths match. */
  filesAround(files: readonly string[], pattern: RegExp): string[] {
    const roots = new Set([...new Set(files.map(dirname))].map((folder) => this.#rootAround(folder)));
    return [...roots]
      .flatMap((root) => {
        const listing = this.#listings.get(root) ?? walkFolder(root).files.map(({ path }) => resolve(path));
        this.#listings.set(root, listing);
        return listing;
      })
      .filter((path) => pattern.test(path) && !this.isIgnored(path));
  }

  /** A YAML or JSON file as it is written. It is undefined if it cannot be read, which the renderer itself will report. */
  parsed(absolute: string, parser: "yaml" | "json" = "yaml"): InputFile | undefined {
    try {
      if (!isFile(absolute)) return undefined;
      return readInput(absolute, { name: this.shown(absolute), parser, lenient: true });
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }

  #rootAround(path: string): string {
    return projectAround(isFolder(path) ? path : dirname(path), this.#cwd);
  }
}

export function isFolder(path: string): boolean {
  return statOf(path)?.isDirectory() ?? false;
}

export function isFile(path: string): boolean {
  return statOf(path)?.isFile() ?? false;
}

/** For a first look at a file. Whatever reads it in earnest reports why it cannot be read. */
export function textOrNothing(path: string): string {
  try {
    return isFile(path) ? decodeText(borrowBytes(path, path)) : "";
  } catch (error) {
    if (error instanceof InputError) return "";
    throw error;
  }
}

function statOf(path: string): import("node:fs").Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}
