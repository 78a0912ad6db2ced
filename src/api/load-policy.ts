import { withRenderedFindings } from "../check/rendered-findings.js";
import type { Waiver } from "../check/waivers/waiver.js";
import { openFile } from "../domains/domains.js";
import { parseInput } from "../input/read.js";
import { type InputFile, textlessFile } from "../model/document.js";
import { UsageError } from "../model/errors.js";
import { declareOptions, optionsIn, type ValuesOf, validOptions } from "../model/option.js";
import { programValue } from "../model/option-types.js";
import { fromPlain } from "../model/plain.js";
import { publishedReport, type Report } from "../model/report.js";
import type { Rule } from "../model/rule.js";
import { RENDER_OPTIONS } from "../sources/sources.js";
import { waiverListOf } from "./config.js";
import { findFiles } from "./find-files.js";
import { loadChecker } from "./load.js";
import { FILE_OPTIONS, GATE_OPTIONS, LOAD_OPTIONS } from "./options.js";
import { PARSE_OPTIONS } from "./parse.js";
import { checkFiles, checkWork } from "./run.js";

export const LOAD_POLICY_OPTIONS = {
  ...LOAD_OPTIONS,
  ...GATE_OPTIONS,
  ...declareOptions({
    waivers: {
      type: programValue<readonly Waiver[]>(),
      help: "findings to report as exceptions; paths start from cwd",
    },
  }),
};
const FILES_OPTIONS = { ...FILE_OPTIONS, ...RENDER_OPTIONS };
const VALUE_OPTIONS = { name: PARSE_OPTIONS.name, locate: FILE_OPTIONS.locate };
const TEXT_OPTIONS = { parser: PARSE_OPTIONS.parser, ...VALUE_OPTIONS };

export interface LoadOptions extends ValuesOf<typeof LOAD_POLICY_OPTIONS> {}
export interface CheckFilesOptions extends ValuesOf<typeof FILES_OPTIONS> {}
export interface CheckValueOptions extends ValuesOf<typeof VALUE_OPTIONS> {}
export interface CheckTextOptions extends ValuesOf<typeof TEXT_OPTIONS> {}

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

/** Compiles the policies that the options name. Unlike `check`, it reads no configuration, settings or baseline. */
export async function loadPolicy(options: LoadOptions = {}): Promise<Policy> {
  const { cwd, allowUnmatched, failOnUnchecked, waivers, inlineWaivers } = validOptions(LOAD_POLICY_OPTIONS, options);
  const shared = {
    cwd,
    allowUnmatched,
    failOnUnchecked,
    inlineWaivers,
    waivers: waivers && waiverListOf(waivers, cwd),
  };
  const checker = loadChecker(options);
  return {
    rules: checker.rules,
    async checkFiles(paths, choices = {}) {
      if (!Array.isArray(paths)) throw new UsageError("checkFiles takes an array of paths");
      const {
        jobs = 1,
        combine,
        ignore,
        locate,
        parser,
        respectGitignore,
        source,
      } = validOptions(FILES_OPTIONS, choices);
      const { files, errors, notices, unread, named, isIgnored } = findFiles(paths, {
        cwd,
        ignore,
        parser,
        respectGitignore,
      });
      const scope = { paths: ignore ? [] : paths, allPolicies: true };
      const work = {
        assignments: [{ checker, files, combine, parser }],
        named,
        unread,
        paths,
        isIgnored,
        errors,
        notices,
        scope,
      };
      const rendering = optionsIn(RENDER_OPTIONS, choices);
      const { report } = await checkWork(work, { ...shared, jobs, locate, source, rendering });
      return publishedReport(withRenderedFindings(report));
    },
    checkText(text, choices = {}) {
      const { name = "-", parser, locate } = validOptions(TEXT_OPTIONS, choices);
      return checkFiles(
        checker,
        [openFile(parseInput(text, name, { parser, cwd, protoFileDirs: options.protoFileDirs }))],
        { locate, ...shared },
      );
    },
    checkValue(value, choices = {}) {
      const { name = "-", locate } = validOptions(VALUE_OPTIONS, choices);
      return checkFiles(checker, [fileHolding(value, name)], { locate, ...shared });
    },
  };
}

function fileHolding(given: unknown, path: string): InputFile {
  const value = fromPlain(given, path);
  return { ...textlessFile(path, [value]), value };
}
