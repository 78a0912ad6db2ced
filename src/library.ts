import { type LoadOptions as CheckerOptions, loadChecker } from "./check/load.js";
import { checkFiles, checkPaths, type RunOptions } from "./check/run.js";
import type { Waiver } from "./check/waivers/waiver.js";
import { waiverListOf } from "./config/config.js";
import { openFile } from "./domains/domains.js";
import { parseInput } from "./input/read.js";
import { type InputFile, textlessFile } from "./model/document.js";
import { UsageError } from "./model/errors.js";
import { fromPlain, type Plain, toPlain } from "./model/plain.js";
import type { Report } from "./model/report.js";
import type { Rule } from "./model/rule.js";
import { isObject } from "./model/value.js";
import { type NamesOf, POLICY_OPTIONS, withKnownNames } from "./option-names.js";
import { mergeData } from "./policy/data.js";
import { type HostOptions, hostOf } from "./policy/host.js";
import { runQuery } from "./policy/query.js";
import { findSources, type SourceOptions } from "./policy/sources.js";

export type CheckFilesOptions = Pick<RunOptions, "combine" | "ignore" | "jobs" | "locate" | "parser" | "source">;

export interface CheckValueOptions extends Pick<RunOptions, "locate"> {
  /** The file name that findings show. For text, it also tells the format. */
  name?: string | undefined;
}

export interface CheckTextOptions extends CheckValueOptions, Pick<RunOptions, "parser"> {}

/** Compiled policies, ready for any number of checks. */
export interface Policy {
  readonly rules: readonly Rule[];
  /** Files, folders and globs. One that cannot be checked is among the report's `errors`. */
  checkFiles(paths: readonly string[], options?: CheckFilesOptions): Promise<Report>;
  /** A file's contents: YAML or JSON, unless `name` or `parser` says otherwise. */
  checkText(text: string | Uint8Array, options?: CheckTextOptions): Report;
  /** One JSON-like value, exactly as policies will see it. */
  checkValue(value: unknown, options?: CheckValueOptions): Report;
}

export interface LoadOptions extends CheckerOptions, Pick<RunOptions, "allowUnmatched" | "inlineWaivers"> {
  /** Findings to report as exceptions. Paths start from `cwd`. */
  waivers?: readonly Waiver[] | undefined;
}

const LOAD_OPTIONS: NamesOf<LoadOptions> = {
  ...POLICY_OPTIONS,
  allNamespaces: true,
  allowUnmatched: true,
  defaultNamespace: true,
  expandWorkloads: true,
  inlineWaivers: true,
  inventory: true,
  namespaces: true,
  trace: true,
  waivers: true,
};

const FILE_OPTIONS: NamesOf<CheckFilesOptions> = {
  combine: true,
  ignore: true,
  jobs: true,
  locate: true,
  parser: true,
  source: true,
};

export async function loadPolicy(given: LoadOptions = {}): Promise<Policy> {
  const { allowUnmatched, waivers, inlineWaivers, ...options } = withKnownNames(given, LOAD_OPTIONS);
  const { cwd } = options;
  const shared = { cwd, allowUnmatched, inlineWaivers, waivers: waivers && waiverListOf(waivers, cwd) };
  const checker = loadChecker(options);
  return {
    rules: checker.rules,
    async checkFiles(paths, choices = {}) {
      if (!Array.isArray(paths)) throw new UsageError("checkFiles takes an array of paths");
      const { jobs = 1, ...others } = withKnownNames(choices, FILE_OPTIONS);
      return checkPaths(checker, paths, { ...others, jobs, ...shared });
    },
    checkText(text, choices = {}) {
      const { name = "-", parser, locate } = withKnownNames(choices, { name: true, parser: true, locate: true });
      return checkFiles(checker, [openFile(parseInput(text, name, { parser }))], { locate, ...shared });
    },
    checkValue(value, choices = {}) {
      const { name = "-", locate } = withKnownNames(choices, { name: true, locate: true });
      return checkFiles(checker, [fileHolding(value, name)], { locate, ...shared });
    },
  };
}

function fileHolding(given: unknown, path: string): InputFile {
  const value = fromPlain(given, path);
  return { ...textlessFile(path, [value]), value };
}

/** A file's contents as `policycheck parse` prints them. */
export function parse(text: string | Uint8Array, options: Omit<CheckTextOptions, "locate"> = {}): Plain {
  const { name = "-", parser } = withKnownNames(options, { name: true, parser: true });
  return toPlain(openFile(parseInput(text, name, { parser })).value);
}

export interface EvaluateOptions extends Omit<SourceOptions, "data">, HostOptions {
  input?: unknown;
  /** An object, which the query sees as `data`. */
  data?: unknown;
  onPrint?: ((line: string) => void) | undefined;
}

/** One way in which a query holds. */
export interface Solution {
  expressions: { text: string; value: Plain }[];
  bindings: Record<string, Plain>;
}

/** Every solution of a Rego query; none when it is undefined. */
export async function evaluate(query: string, options: EvaluateOptions = {}): Promise<Solution[]> {
  withKnownNames(options, { ...POLICY_OPTIONS, input: true, onPrint: true });
  const { rego, data, compile } = findSources({ policy: [], ...options, data: [] });
  const given = fromPlain(options.data ?? {}, "data");
  if (!isObject(given)) throw new UsageError("data must be an object");
  mergeData(data, given, "data");
  const input = options.input === undefined ? undefined : fromPlain(options.input, "input");
  const solutions = runQuery(
    rego,
    { query },
    { ...compile, input, data, host: hostOf(options), onPrint: options.onPrint },
  );
  return solutions.map(({ expressions, bindings }) => ({
    expressions: expressions.map(({ text, value }) => ({ text, value: toPlain(value) })),
    bindings: toPlain(bindings) as Record<string, Plain>,
  }));
}
