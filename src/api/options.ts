import { RULE_SETTINGS, type RuleSettings } from "../check/rule-settings.js";
import { KIND_OPTIONS } from "../kinds/kinds.js";
import { UsageError } from "../model/errors.js";
import { declareOptions, type Option, type OptionTable, type OptionType, type ValuesOf } from "../model/option.js";
import { FILE_OR_NONE, LIST, oneOf, programValue, SWITCH, TEXT } from "../model/option-types.js";
import type { Shard } from "../model/report.js";
import { severities } from "../model/rule.js";
import { isObject, type Json } from "../model/value.js";
import { EXIT_OPTIONS } from "../model/verdict.js";
import { POLICY_OPTIONS } from "../policy/options.js";
import { type FormatName, isFormatName } from "../report/formats.js";
import { FETCH_OPTIONS, RENDER_OPTIONS } from "../sources/sources.js";
import { SETTINGS_OPTIONS } from "./conftest-settings.js";

const JOBS: OptionType<number> = {
  fromText(text) {
    if (!/^[1-9]\d{0,2}$/.test(text)) throw new UsageError("Give a whole number from 1 to 999.");
    return Number(text);
  },
};

const SHARD: OptionType<Shard> = {
  fromText(text) {
    const [index = 0, count = 0] = /^(\d{1,6})\/(\d{1,6})$/.exec(text)?.slice(1).map(Number) ?? [];
    if (!isShard({ index, count })) throw new UsageError("Give i/n with i from 1 to n, such as 2/4.");
    return { index, count };
  },
  expected: (value) =>
    value !== null && isShard(value as Shard) ? undefined : "{ index, count }, with index from 1 to count",
};

function isShard({ index, count }: Shard): boolean {
  return Number.isInteger(index) && Number.isInteger(count) && index >= 1 && index <= count;
}

export const SELECTION_OPTIONS = declareOptions({
  namespaces: {
    type: LIST,
    flag: "namespace",
    short: "n",
    argument: "name",
    help: "a package to run; may hold * (default: main, or without it every package)",
    conftest: true,
    config: "replaces",
  },
  allNamespaces: { type: SWITCH, help: "run every package", conftest: true, config: "replaces" },
});

const SETTINGS_BY_RULE: OptionType<NonNullable<RuleSettings["rules"]>> = {
  expected: (value) =>
    isObject(value as Json) && Object.values(value as object).every((each) => RULE_SETTINGS.includes(each))
      ? undefined
      : `an object whose values are ${RULE_SETTINGS.filter(Boolean).join(", ")}`,
  schema: { type: ["object", "null"], additionalProperties: { enum: RULE_SETTINGS } },
  fromConfig: (written) => (written ?? {}) as NonNullable<RuleSettings["rules"]>,
};

const SEVERITY_OPTIONS = declareOptions({
  failOn: {
    type: oneOf(severities),
    argument: "severity",
    help: "report failures of a lower severity as warnings; a rule without a severity still fails",
    config: "top",
  },
  rules: {
    type: SETTINGS_BY_RULE,
    flag: false,
    help: "off, dryrun, warn, fail or another severity for each rule id, in which * stands for any text",
    config: "top",
  },
});

/** These decide which rules there are. */
export const LOAD_OPTIONS = {
  ...POLICY_OPTIONS,
  ...SELECTION_OPTIONS,
  ...declareOptions({
    trace: { type: SWITCH, help: "print how each Rego rule was evaluated", conftest: true },
    crossCheck: { type: SWITCH, help: "also run OPA's interpreter, and make any disagreement an error" },
  }),
  ...SEVERITY_OPTIONS,
  ...KIND_OPTIONS,
};

/** These decide how files are found, read and checked. */
export const FILE_OPTIONS = declareOptions({
  combine: { type: SWITCH, help: "give policies all the documents as one input", conftest: true, config: "replaces" },
  ignore: { type: TEXT, argument: "regex", help: "leave out paths that match", conftest: true },
  respectGitignore: { type: SWITCH, help: "in folders, leave out what git ignores", config: "top" },
  parser: { type: TEXT, argument: "name", help: "read every file in this format", conftest: true, config: "replaces" },
  source: {
    type: TEXT,
    argument: "folder",
    help: "the Terraform root module that a plan was made from (default: the plan's folder)",
  },
  jobs: {
    type: JOBS,
    argument: "n",
    help: "how many threads share the files (default: chosen from the number of files and cores)",
  },
  locate: {
    type: SWITCH,
    flag: false,
    help: "false leaves lines and resources out of findings, which saves evaluating failing documents twice",
  },
});

/** These decide what counts against a run. */
export const GATE_OPTIONS = declareOptions({
  allowUnmatched: { type: SWITCH, help: "exit 0 when no policy applies to the files, as a commit hook needs" },
  failOnUnchecked: EXIT_OPTIONS.failOnUnchecked,
  inlineWaivers: {
    type: SWITCH,
    help: "false gives policycheck:ignore comments no effect",
    offHelp: "give policycheck:ignore comments no effect",
  },
});

export const TLS_OPTION: Option<boolean> = {
  type: SWITCH,
  help: "reach a registry over TLS, as all but loopback are by default; --tls=false for plain HTTP",
  libraryHelp: "whether a registry is reached over TLS (default: all but loopback are)",
  conftest: "variable",
};

export const CONFIG_OPTIONS = declareOptions({
  config: {
    type: FILE_OR_NONE,
    argument: "file",
    help: "which policies apply to which files, and waivers (default: policycheck.yaml)",
    offHelp: "read no policycheck.yaml",
  },
});

/** The part of an AbortSignal that is declared here, so that the library's types need neither Node's nor the DOM's. */
export interface Signal {
  readonly aborted: boolean;
}

export const CHECK_OPTIONS = {
  ...LOAD_OPTIONS,
  ...FILE_OPTIONS,
  ...GATE_OPTIONS,
  ...CONFIG_OPTIONS,
  ...SETTINGS_OPTIONS,
  ...declareOptions({
    paths: { type: LIST, flag: false, help: "files, folders, globs, or - for standard input (default: .)" },
    stdin: {
      type: programValue<string | Uint8Array>(),
      flag: false,
      help: "the content of the path -, in place of standard input",
    },
    stdinFilename: { type: TEXT, argument: "name", help: "the name to report standard input under", conftest: true },
    baseline: { type: TEXT, argument: "file", help: "report the findings that this file lists as exceptions" },
    writeBaseline: { type: TEXT, argument: "file", help: "accept all of this run's findings" },
    shard: {
      type: SHARD,
      argument: "i/n",
      help: "check only the i-th of n parts of the files; `reformat` merges their JSON",
    },
    update: {
      type: LIST,
      short: "u",
      argument: "address",
      help: "first download these policies into the first policy folder",
      conftest: true,
    },
    tls: TLS_OPTION,
    formats: {
      type: programValue<readonly FormatName[]>((value) =>
        Array.isArray(value) && value.every(isFormatName) ? undefined : "an array of output formats",
      ),
      flag: false,
      help: "the formats that the report is for, so that lines and code frames are worked out only if one shows them (default: all)",
    },
    signal: {
      type: programValue<Signal>((value) => (value instanceof AbortSignal ? undefined : "an AbortSignal")),
      flag: false,
      help: "an AbortSignal that stops the run between files",
    },
    onProgress: {
      type: programValue<(done: number, total: number) => void>(),
      flag: false,
      help: "called as files are checked",
    },
  }),
  ...RENDER_OPTIONS,
  ...FETCH_OPTIONS,
};

export type CheckerOptions = ValuesOf<typeof LOAD_OPTIONS>;

export type CheckOptions = ValuesOf<typeof CHECK_OPTIONS>;

const CONFIGURABLE = Object.entries(CHECK_OPTIONS as OptionTable).filter(([, { config }]) => config);

/** The options that policycheck.yaml may set at its top level. */
export const TOP_OPTIONS = CONFIGURABLE.filter(([, { config }]) => config === "top");

/** The options that an entry of `policies` may set. */
export const ENTRY_OPTIONS = CONFIGURABLE.filter(([, { config }]) => config !== "top");
