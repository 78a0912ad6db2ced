import { existsSync } from "node:fs";
import { dirname, isAbsolute, join, resolve } from "node:path";
import type { Waiver, WaiverList } from "../check/waivers/waiver.js";
import { checkParserName } from "../input/formats.js";
import { readInput } from "../input/read.js";
import { DUPLICATE_KEY } from "../input/source.js";
import { withSlashes } from "../input/walk.js";
import type { InputFile } from "../model/document.js";
import { InputError, joinProblems, type Place, UsageError } from "../model/errors.js";
import type { Notice } from "../model/notice.js";
import { problemsOf } from "./validate.js";

/** Which policies apply to which files. `policy`, `data` and `inventory` start from the working folder. */
export interface PolicyEntry {
  policy?: readonly string[] | undefined;
  /** Every file when absent. */
  files?: readonly string[] | undefined;
  namespaces?: readonly string[] | undefined;
  allNamespaces?: boolean | undefined;
  data?: readonly string[] | undefined;
  combine?: boolean | undefined;
  parser?: string | undefined;
  inventory?: readonly string[] | undefined;
  defaultNamespace?: string | undefined;
  expandWorkloads?: boolean | undefined;
}

export interface Config {
  file: string;
  /** The absolute folder that patterns start from. */
  root: string;
  policies: PolicyEntry[];
  ignore: string[];
  inlineWaivers: boolean;
  waivers: WaiverList | undefined;
  notices: readonly Notice[];
}

type Texts = string | string[];
type ListKey = "policy" | "files" | "namespaces" | "data" | "inventory";

/** What the schema accepts. */
interface Written {
  policies?: (Omit<PolicyEntry, ListKey> & Partial<Record<ListKey, Texts>>)[];
  ignore?: Texts;
  inlineWaivers?: boolean;
  waivers?: Waiver[] | null;
}

const NAMES = ["policycheck.yaml", "policycheck.yml"];

/** The configuration in the working folder, if there is one. */
export function findConfig(): string | undefined {
  const [file, another] = NAMES.filter((name) => existsSync(name));
  if (another) throw new UsageError(`there is both a ${file} and a ${another}; keep one`);
  return file;
}

export function readConfig(file: string): Config {
  const input = readYaml(file);
  const { value, documents } = input;
  const placeOf = (path: readonly (string | number)[]): Place => ({ file, line: documents[0]?.locate(path)?.line });
  if (Array.isArray(value))
    throw new UsageError('expected one document of keys and values, starting with "version: 1"', { file });
  const problems = problemsOf(value ?? {}).map(({ path, message }) => ({ message, ...placeOf(path) }));
  const [first, ...more] = problems.sort((a, b) => (a.line ?? 0) - (b.line ?? 0));
  if (first) throw new UsageError(joinProblems(first, more), first);

  const { policies, ignore = [], inlineWaivers = true, waivers } = value as Written;
  const folder = dirname(file);
  const root = resolve(folder);
  const listOf = (texts: Texts | undefined): string[] | undefined => (texts === undefined ? undefined : [texts].flat());
  const beside = (path: string): string => {
    const slashed = path.replaceAll("\\", "/");
    return isAbsolute(slashed) ? slashed : withSlashes(join(folder, slashed));
  };
  const entries = policies?.map((entry, i): PolicyEntry => {
    try {
      if (entry.parser) checkParserName(entry.parser);
    } catch (error) {
      throw new UsageError((error as UsageError).reason, placeOf(["policies", i, "parser"]));
    }
    return {
      ...entry,
      policy: listOf(entry.policy)?.map((path) => (/^builtin(:|$)/.test(path) ? path : beside(path))),
      inventory: listOf(entry.inventory)?.map(beside),
      files: listOf(entry.files),
      namespaces: listOf(entry.namespaces),
      // What stands before a colon is a place under `data`.
      data: listOf(entry.data)?.map((given) =>
        given.replace(/^([\w.-]{2,}:)?(.*)$/s, (_, at = "", path) => at + beside(path)),
      ),
    };
  });
  return {
    file,
    root,
    policies: entries ?? [{ policy: existsSync(beside("policy")) ? [beside("policy")] : undefined }],
    ignore: [ignore].flat(),
    inlineWaivers,
    notices: input.notices,
    waivers: waivers?.length
      ? { root, entries: waivers.map((waiver, i) => ({ ...waiver, ...placeOf(["waivers", i]) })) }
      : undefined,
  };
}

function readYaml(file: string): InputFile {
  try {
    const input = readInput(file, { parser: "yaml", lenient: true });
    // A second `waivers:` or `ignore:` would silently replace the first.
    const repeated = input.notices.find(({ code }) => code === DUPLICATE_KEY.code);
    if (repeated) throw new UsageError("this key repeats an earlier one; merge the two", repeated);
    return input;
  } catch (error) {
    throw error instanceof InputError ? new UsageError(error.reason, error) : error;
  }
}

/** Waivers that a program gives, held to the same schema. */
export function waiverListOf(waivers: readonly Waiver[], cwd: string | undefined): WaiverList {
  const problems = problemsOf({ version: 1, waivers });
  if (problems.length > 0) throw new UsageError(problems.map(({ message }) => message).join("\n"));
  return { root: resolve(cwd ?? ""), entries: waivers.map((waiver) => ({ ...waiver })) };
}
