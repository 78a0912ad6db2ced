import type { RuleSet } from "../check/rule-set.js";
import type { InputFile } from "../model/document.js";
import type { OptionTable, ValuesOf } from "../model/option.js";
import type { Diagnostics } from "../model/report.js";
import type { Environment } from "../policy/options.js";

/** Somewhere that documents come from, besides plain files. */
export interface DocumentSource<Table extends OptionTable = OptionTable> {
  /** The source's name, which is also the flag that turns it on. */
  name: string;
  options: Table;
  /** Undefined when the options do not ask for this source. Throws a `UsageError` when they contradict each other. */
  fetcher(options: ValuesOf<Table>, context: ProgramContext): Fetcher | undefined;
}

/** What a source needs to run one of the user's programs. */
export interface ProgramContext {
  env: Environment;
  cwd: string | undefined;
  signal: AbortSignal | undefined;
}

/** Gets the documents for some rule sets. What it cannot get goes into `diagnostics`. */
export type Fetcher = (ruleSets: readonly RuleSet[], diagnostics: Diagnostics) => Promise<FetchedGroup[]>;

/** Files that are checked together, and the rule sets that they are for. */
export interface FetchedGroup {
  ruleSets: readonly RuleSet[];
  files: InputFile[];
}
