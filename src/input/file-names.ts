import { relative, sep } from "node:path";
import { STANDARD_INPUT } from "./file-system.js";
import { realPathOf, type Walk, withSlashes } from "./walk.js";

/** Keeps track of the paths that lead to each file, so that a file is checked once and known by all its names. */
export class FileNames {
  readonly #pathsByIdentity = new Map<string, string[]>();
  readonly #identities = new Map<string, string>();
  readonly #linksByTarget = new Map<string, string[]>();
  #realCwd: string | undefined;

  constructor(private readonly cwd: string) {}

  /** `identity` is the file's absolute path with no link among its folders. Tells whether the file is new. */
  add(path: string, identity: string): boolean {
    if (this.#pathsByIdentity.get(identity)?.push(path)) return false;
    this.#pathsByIdentity.set(identity, [path]);
    this.#identities.set(path, identity);
    return true;
  }

  firstPathOf(identity: string): string | undefined {
    return this.#pathsByIdentity.get(identity)?.[0];
  }

  addLinks(links: Walk["links"]): void {
    for (const { path, target } of links)
      this.#linksByTarget.set(target, [...(this.#linksByTarget.get(target) ?? []), path]);
  }

  of(file: string): string[] {
    const identity = this.#identities.get(file);
    if (identity === undefined || file === STANDARD_INPUT) return [file];
    this.#realCwd ??= realPathOf(this.cwd) ?? this.cwd;
    const names = [...(this.#pathsByIdentity.get(identity) ?? []), withSlashes(relative(this.#realCwd, identity))];
    // A link to the file, or to any folder above it, gives it another name.
    for (let end = identity.length; end > 0 && this.#linksByTarget.size > 0; end = identity.lastIndexOf(sep, end - 1)) {
      for (const link of this.#linksByTarget.get(identity.slice(0, end)) ?? [])
        names.push(link + withSlashes(identity.slice(end)));
    }
    return [...new Set(names)];
  }
}
