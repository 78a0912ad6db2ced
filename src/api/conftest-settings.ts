import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { readInput } from "../input/read.js";
import { UsageError } from "../model/errors.js";
import type { Notice } from "../model/notice.js";
import { declareOptions, flagOf, type Option, type OptionTable, type ValuesOf } from "../model/option.js";
import { FILE_OR_NONE, parseBoolean } from "../model/option-types.js";
import { isSlipFor } from "../model/spelling.js";
import { isObject, type Json, type JsonObject } from "../model/value.js";
import type { PolicyOptions } from "../policy/options.js";

export const SETTINGS_OPTIONS = declareOptions({
  configFile: {
    type: FILE_OR_NONE,
    short: "c",
    argument: "file",
    help: "conftest settings to read in place of ./conftest.toml",
    libraryHelp: "conftest settings to read in place of ./conftest.toml; false reads neither a file nor CONFTEST_*",
  },
});

export type SettingsPlace = ValuesOf<typeof SETTINGS_OPTIONS> & Pick<PolicyOptions, "cwd" | "env">;

export const SETTINGS_FILES = ["conftest.json", "conftest.toml", "conftest.yaml", "conftest.yml", "conftest.env"];

/** The flags of all conftest's commands, which share one settings file. */
const CONFTEST_KEYS = `all-namespaces capabilities check combine config-file data fail-on-warn github-hide-passed ignore
  junit-hide-message namespace no-color no-fail output parser policy proto-file-dirs quiet rego-version report
  show-builtin-errors stdin-filename strict suppress-exceptions tls trace update var-values`.split(/\s+/);

/**
 * Fills in the options that were not given: from `CONFTEST_*`, and failing that from conftest.toml.
 * Only conftest's own flags may come from there, since a file in a pull request must not open the network.
 */
export function withConftestSettings<Table extends OptionTable>(
  table: Table,
  given: NoInfer<ValuesOf<Table>>,
  { configFile, cwd, env = {} }: SettingsPlace,
  notices: Notice[] = [],
): ValuesOf<Table> {
  if (configFile === false) return given;
  const path = settingsFileOf({ configFile, cwd, env });
  const fromFile = path === undefined ? {} : readSettings(path, cwd);
  for (const key of Object.keys(fromFile).filter((each) => !CONFTEST_KEYS.includes(each))) {
    const meant = CONFTEST_KEYS.find((known) => isSlipFor(key, known));
    const message = `${key} is not one of conftest's settings, and has no effect${meant ? `; did you mean ${meant}?` : ""}`;
    notices.push({ code: "unknown-setting", message, file: path });
  }
  const options: Record<string, unknown> = { ...given };
  for (const [name, option] of Object.entries(table)) {
    if (!option.conftest || options[name] !== undefined) continue;
    const key = flagOf(name, option);
    const variable = `CONFTEST_${key.toUpperCase().replaceAll("-", "_")}`;
    const [value, origin] = env[variable] ? [env[variable], variable] : [fromFile[key], `${path}: ${key}`];
    if (value === undefined || value === null || value === "") continue;
    if (option.conftest === "variable" && origin !== variable) {
      const message = `${key} has no effect in a file, which a pull request could change; pass --${key} or set ${variable}`;
      notices.push({ code: "unknown-setting", message, file: path });
      continue;
    }
    try {
      options[name] = settingValue(option, value);
    } catch (error) {
      throw error instanceof UsageError ? new UsageError(`${origin} is not valid. ${error.message}`) : error;
    }
  }
  return options as ValuesOf<Table>;
}

export function settingsFileOf({ configFile, cwd = "", env = {} }: SettingsPlace): string | undefined {
  if (configFile === false) return undefined;
  return configFile || env.CONFTEST_CONFIG_FILE || SETTINGS_FILES.find((name) => existsSync(resolve(cwd, name)));
}

function readSettings(path: string, cwd: string | undefined): JsonObject {
  const { value } = readInput(path, { cwd, lenient: true });
  if (value !== null && !isObject(value)) throw new UsageError("settings must be keys and values", { file: path });
  const settings = Object.fromEntries(
    Object.entries(value ?? {}).map(([key, setting]) => [key.toLowerCase(), setting]),
  );
  // conftest writes no files, so nobody reviews its settings as something that could overwrite one.
  if (String(settings.output).includes(":"))
    throw new UsageError("output names only a format here; to write a file, pass -o format:file", { file: path });
  return settings;
}

function settingValue({ type: { fromText }, offHelp }: Option<unknown>, value: Json): unknown {
  // The setting of a switch that is on by default is named for turning it off, as in `no-color`.
  if (!fromText) return parseBoolean(String(value)) === (offHelp === undefined);
  const texts = (Array.isArray(value) ? value : [value]).map(String);
  return texts.reduce<unknown>((earlier, text) => fromText(text, earlier), undefined);
}
