import type { RuleSet } from "../check/rule-set.js";
import type { Host } from "../engine/builtins/builtin.js";
import type { PolicyError } from "../model/errors.js";
import type { Notice } from "../model/notice.js";
import type { OptionTable, ValuesOf } from "../model/option.js";
import type { Json, JsonObject } from "../model/value.js";
import type { PolicyFile } from "../policy/files.js";
import type { Program, ProgramOptions } from "../policy/program.js";
import type { PolicySources } from "../policy/sources.js";
import type { TestChoice, TestRun } from "../verify/test-run.js";

/** One way of writing policies. Every kind gives rule sets, so the rest of the program treats them alike. */
export interface PolicyKind<Table extends OptionTable = OptionTable> {
  /** Completes "expected", in the error for a file that is no policy. */
  description: string;
  /** The extensions of the files in a policy folder that may be of this kind. */
  extensions: readonly string[];
  options: Table;
  /** Whether a file that is not Rego is meant as this kind, well written or not. */
  claims(file: PolicyFile): boolean;
  providers(sources: PolicySources, context: KindContext<ValuesOf<Table>>): Provider[];
  /** The compiled module for a bundle to carry. A bundle has one, from the first kind that offers it. */
  bundled?(sources: PolicySources): BundledProgram | undefined;
  tests?(sources: PolicySources, choice: TestChoice): TestRun[];
}

export interface RuleContext {
  data: JsonObject;
  host: Host;
  cwd: string | undefined;
  compile: ProgramOptions;
  trace?: boolean | undefined;
}

export interface KindContext<Options> extends RuleContext {
  options: Options;
  /** The name of the source that the documents come from, unless they are files. */
  documentSource: string | undefined;
  notices: Notice[];
  /** Takes policies that cannot run as they are. Each is a notice, or the error when there are no other policies. */
  unusable: PolicyError[];
  /** Reads something beside the policies. Worker threads get this thread's value, so that they all check alike. */
  readOnce<Read extends Json>(name: string, read: () => Read): Read;
}

export interface AvailableNamespace {
  name: string;
  hasRules: boolean;
  /** The namespace runs even when there is a package `main`, since its policies were asked for by path. */
  besideMain: boolean;
}

/** Policies of one kind, before namespaces are chosen. */
export interface Provider {
  available: AvailableNamespace[];
  /** `alone` says that there are no other policies. */
  select(names: ReadonlySet<string>, run: { notices: Notice[]; alone: boolean }): RuleSet;
}

export interface BundledProgram {
  program: Program<unknown>;
  entrypoints: string[];
}
