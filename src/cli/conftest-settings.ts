import { existsSync } from "node:fs";
import { type Command, InvalidArgumentError, type Option } from "commander";
import { readInput } from "../input/read.js";
import { UsageError } from "../model/errors.js";
import { isObject, type Json, type JsonObject } from "../model/value.js";

/** Only conftest's own flags may come from its settings: a file in a pull request must not open the network. */
const SETTINGS = new Set(
  `all-namespaces capabilities combine data fail-on-warn github-hide-passed ignore junit-hide-message namespace no-color
  no-fail output parser policy quiet rego-version report show-builtin-errors stdin-filename strict suppress-exceptions
  trace update var-values`.split(/\s+/),
);
const FILES = ["conftest.json", "conftest.toml", "conftest.yaml", "conftest.yml", "conftest.env"];

/** Fills in the flags that were not given: from `CONFTEST_*`, and failing that from conftest.toml. */
export function applyConftestSettings(command: Command): void {
  const path: string | undefined =
    command.optsWithGlobals().configFile || process.env.CONFTEST_CONFIG_FILE || FILES.find((name) => existsSync(name));
  const fromFile = path === undefined ? {} : readSettings(path);
  for (const option of command.options) {
    const name = option.long?.slice(2) ?? "";
    if (!SETTINGS.has(name) || command.getOptionValueSource(option.attributeName()) === "cli") continue;
    const variable = `CONFTEST_${name.toUpperCase().replaceAll("-", "_")}`;
    const [value, source] = process.env[variable]
      ? [process.env[variable], variable]
      : [fromFile[name], `${path}: ${name}`];
    if (value === undefined || value === null || value === "") continue;
    try {
      command.setOptionValueWithSource(option.attributeName(), settingValue(option, value), "config");
    } catch (error) {
      throw error instanceof InvalidArgumentError ? new UsageError(`${source} is not valid. ${error.message}`) : error;
    }
  }
}

function readSettings(path: string): JsonObject {
  const { value } = readInput(path, { lenient: true });
  if (value !== null && !isObject(value)) throw new UsageError("settings must be keys and values", { file: path });
  const settings = Object.fromEntries(
    Object.entries(value ?? {}).map(([key, setting]) => [key.toLowerCase(), setting]),
  );
  // conftest writes no files, so nobody reviews its settings as something that could overwrite one.
  if (String(settings.output).includes(":"))
    throw new UsageError("output names only a format here; to write a file, pass -o format:file", { file: path });
  return settings;
}

function settingValue(option: Option, value: Json): unknown {
  if (!option.required) return parseBoolean(String(value)) !== option.negate;
  const texts = (Array.isArray(value) ? value : [value]).map(String);
  return texts.reduce<unknown>((earlier, text) => option.parseArg?.(text, earlier) ?? text, undefined);
}

export function parseBoolean(text: string): boolean {
  if (!/^(1|0|t|f|true|false)$/i.test(text)) throw new InvalidArgumentError("Use true or false.");
  return /^[1t]/i.test(text);
}
