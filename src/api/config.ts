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
import type { JsonObject } from "../model/value.js";
import type { PolicyOptions } from "../policy/options.js";
import { DEFAULT_FOLDER } from "../policy/sources.js";
import { problemsOf } from "./config-problems.js";
import { type CheckOptions, ENTRY_OPTIONS, TOP_OPTIONS } from "./options.js";
import { MAY_BE_REMOTE, type Remote, remoteOf, withPulledFolders } from "./remote.js";

/** Which policies apply to which files. The paths in its options start from the working folder. */
export interface PolicyEntry {
  /** Every file when absent. */
  files?: readonly string[] | undefined;
  options: CheckOptions;
  /** Where the entry is written. */
  place?: Place | undefined;
}

export interface Config {
  file: string;
  /** The absolute folder that patterns start from. */
  root: string;
  policies: PolicyEntry[];
  /** The options that it sets for the whole run. */
  options: CheckOptions;
  ignore: string[];
  inlineWaivers: boolean;
  waivers: WaiverList | undefined;
  notices: readonly Notice[];
  /** The policies and data that are downloaded, and what the lock file has of them. */
  remote: Remote;
}

/** What the schema accepts. */
interface Written {
  policies?: ({ files?: string | string[]; parser?: string } & Record<string, unknown>)[];
  ignore?: string | string[];
  inlineWaivers?: boolean;
  waivers?: Waiver[] | null;
}

export const CONFIG_NAMES = ["policycheck.yaml", "policycheck.yml"];

type ConfigPlace = Pick<CheckOptions, "config" | "cwd">;

/** The configuration that the options name, or else the one in the working folder, if there is one. */
export function findConfig({ config, cwd }: ConfigPlace): string | undefined {
  if (config !== undefined) return config === false ? undefined : config;
  const [file, another] = CONFIG_NAMES.filter((name) => existsSync(resolve(cwd ?? "", name)));
  if (another) throw new UsageError(`there is both a ${file} and a ${another}; keep one`);
  return file;
}

export function configOf(place: ConfigPlace): Config | undefined {
  const file = findConfig(place);
  return file === undefined ? undefined : readConfig(file, place.cwd ?? "");
}

function readConfig(file: string, cwd: string): Config {
  const input = readYaml(file, cwd);
  const { value, documents } = input;
  const placeOf = (path: readonly (string | number)[]): Place => ({ file, line: documents[0]?.locate(path)?.line });
  if (Array.isArray(value))
    throw new UsageError('expected one document of keys and values, starting with "version: 1"', { file });
  const problems = problemsOf(value ?? {}).map(({ path, message }) => ({ message, ...placeOf(path) }));
  const [first, ...more] = problems.sort((a, b) => (a.line ?? 0) - (b.line ?? 0));
  if (first) throw new UsageError(joinProblems(first, more), first);

  const { policies, ignore = [], inlineWaivers = true, waivers } = value as Written;
  const folder = dirname(file);
  const root = resolve(cwd, folder);
  const beside = (path: string): string => {
    const slashed = path.replaceAll("\\", "/");
    return isAbsolute(slashed) ? slashed : withSlashes(join(folder, slashed));
  };
  const remote = remoteOf(policies ?? [], file, cwd);
  const optionsAmong = (written: Record<string, unknown>, declared: typeof TOP_OPTIONS): CheckOptions =>
    Object.fromEntries(
      declared
        .filter(([name]) => name in written)
        .map(([name, { type }]) => {
          const read = (value: unknown): unknown => type.fromConfig?.(value, beside) ?? value;
          if (!MAY_BE_REMOTE.some((each) => each === name)) return [name, read(written[name])];
          const items = [written[name] as string | string[]].flat();
          return [name, items.flatMap((item) => (remote.addresses.includes(item) ? item : read(item)))];
        }),
    );
  const entries = policies?.map((entry, i): PolicyEntry => {
    try {
      if (entry.parser) checkParserName(entry.parser);
    } catch (error) {
      throw new UsageError((error as UsageError).reason, placeOf(["policies", i, "parser"]));
    }
    return {
      files: entry.files === undefined ? undefined : [entry.files].flat(),
      options: optionsAmong(entry, ENTRY_OPTIONS),
      place: placeOf(["policies", i]),
    };
  });
  return {
    file,
    root,
    policies: entries ?? [
      { options: existsSync(join(root, DEFAULT_FOLDER)) ? { policy: [beside(DEFAULT_FOLDER)] } : {} },
    ],
    options: optionsAmong(value as JsonObject, TOP_OPTIONS),
    ignore: [ignore].flat(),
    inlineWaivers,
    remote,
    notices: [...input.notices, ...remote.notices],
    waivers: waivers?.length
      ? { root, entries: waivers.map((waiver, i) => ({ ...waiver, ...placeOf(["waivers", i]) })) }
      : undefined,
  };
}

function readYaml(file: string, cwd: string): InputFile {
  try {
    const input = readInput(file, { cwd, parser: "yaml", lenient: true });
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

/** The entries that a run uses. Policies that are named beside the configuration take the place of all of them. */
export function entriesOf(config: Config | undefined, options: PolicyOptions): readonly PolicyEntry[] {
  if (options.policy || options.modules || !config) return [{ options: {} }];
  return withPulledFolders(config.policies, config.remote, options);
}

/** An entry's options, under those that were given beside the configuration. */
export function optionsOfEntry({ options }: PolicyEntry, given: CheckOptions): CheckOptions {
  // The two ways to choose namespaces count as one option.
  const { namespaces, allNamespaces } = given.namespaces || given.allNamespaces ? given : options;
  const merged: Record<string, unknown> = { ...given };
  for (const [name, { config }] of ENTRY_OPTIONS) {
    const written = (options as Record<string, unknown>)[name];
    merged[name] = config === "extends" ? [written ?? [], merged[name] ?? []].flat() : (merged[name] ?? written);
  }
  return { ...merged, namespaces, allNamespaces };
}
