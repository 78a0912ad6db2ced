import { STANDARD_INPUT } from "../input/file-system.js";
import type { Unchecked } from "../model/account.js";
import type { InputFile } from "../model/document.js";
import type { Diagnostics } from "../model/report.js";
import type { Repository } from "./repository.js";
import type { ProgramContext } from "./source.js";

export interface RenderContext extends ProgramContext {
  repository: Repository;
  /** The files that the user named. One of these, as from a commit hook, leads to every unit that uses it. */
  named: ReadonlySet<string>;
  /** The hosts that may be reached. */
  allowNet: readonly string[];
  /** The folder that the run's plans were made from, when it is not their own. */
  planSource: string | undefined;
}

/** The absolute paths of the named ones among some of the run's files. */
export function namedAmong(files: readonly string[], { named, repository }: RenderContext): string[] {
  return files.filter((file) => file !== STANDARD_INPUT && named.has(file)).map((file) => repository.absolute(file));
}

/** What is rendered as a whole: a root module, a chart with one set of values, or an overlay. */
export interface Unit {
  /** The absolute path of its folder. */
  folder: string;
  /** The run's files that it is made from, as the run names them. */
  files: readonly string[];
  /** Other files of the run, which may make rendering needless. */
  consults?: readonly string[];
  /** It is given those of `consults` that can be read. Throws an `InputError` when the unit is broken. */
  render(consulted: readonly InputFile[]): Promise<Rendering>;
}

export interface Rendering extends Partial<Pick<Diagnostics, "notices" | "unchecked">> {
  /** The rendered documents, under the paths of the files that they come from. */
  files: InputFile[];
  /** Those of the unit's files that were not rendered after all. They are checked as they are written. */
  leftOut?: readonly string[];
  /** These files gave no document with the unit's values. One is listed as unchecked unless another unit uses it. */
  turnedOff?: readonly Unchecked[];
  /** One of the consulted files stands for the unit. */
  superseded?: boolean;
}

const MEGABYTE = 1024 * 1024;

/** What rendering one unit may cost. */
export const RENDER_LIMITS = {
  seconds: 60,
  bytes: 64 * MEGABYTE,
  /** Modules that call modules, or kustomizations that include kustomizations. */
  depth: 32,
};

export const TOO_SLOW = `rendering took longer than the limit of ${RENDER_LIMITS.seconds} seconds`;
export const TOO_LARGE = `it renders to more than the limit of ${RENDER_LIMITS.bytes / MEGABYTE} MB`;
