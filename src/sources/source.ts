import type { RuleSet } from "../check/rule-set.js";
import type { InputFile } from "../model/document.js";
import type { Notice } from "../model/notice.js";
import type { OptionTable, ValuesOf } from "../model/option.js";
import type { Diagnostics, Result } from "../model/report.js";
import type { Environment } from "../policy/options.js";
import type { RenderContext, Unit } from "./rendering.js";
import type { Repository } from "./repository.js";

/** Somewhere that documents come from, besides plain files. */
export interface DocumentSource<Table extends OptionTable> {
  name: string;
  options: Table;
}

/** A source that takes the place of files. Its name is the flag that turns it on. */
export interface FetchingSource<Table extends OptionTable = OptionTable> extends DocumentSource<Table> {
  /** Its findings must name their resources, in whatever format they are reported. */
  needsResources?: boolean;
  /** Undefined when the options do not ask for this source. Throws a `UsageError` when they contradict each other. */
  fetcher(options: ValuesOf<Table>, context: ProgramContext): Fetcher | undefined;
}

/** A source that turns files into the documents that a deployment would get. `--render` takes its name. */
export interface RenderingSource<Table extends OptionTable = OptionTable> extends DocumentSource<Table> {
  /** The name of the domain that the documents belong to. */
  domain: string;
  /** The units that the run's files belong to. Every check calls it, so it must be quick when there are none. */
  units(files: readonly string[], options: ValuesOf<Table>, context: RenderContext): Unit[];
  /** The flags and configuration keys that were given for this source, and that none of the run's units uses. */
  unusedSettings?(units: readonly Unit[], options: ValuesOf<Table>, repository: Repository): string[];
}

/** What a source needs to run one of the user's programs. */
export interface ProgramContext {
  env: Environment;
  cwd: string | undefined;
  signal: AbortSignal | undefined;
}

/** Gets the documents for some rule sets. What it cannot get goes into `diagnostics`. */
export type Fetcher = (
  ruleSets: readonly RuleSet[],
  diagnostics: Diagnostics,
  run: { combine?: boolean | undefined },
) => Promise<FetchedGroup[]>;

/** Files that are checked together, and the rule sets that they are for. */
export interface FetchedGroup {
  ruleSets: readonly RuleSet[];
  files: InputFile[];
  /** Takes the findings that only repeat others out of the group's results, and says so. */
  condense?(results: readonly Result[]): Notice[];
}
