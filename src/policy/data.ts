import { relative } from "node:path";
import { isObject, type Json, type JsonObject, setMember } from "../engine/value.js";
import { InputError, PolicyError } from "../errors.js";
import { parseExactly } from "../input/json/exact.js";
import { parseInput } from "../input/read.js";
import { Source } from "../input/source.js";
import { type PolicyFile, readFiles } from "./files.js";

const DATA_FILE = /\.(json|ya?ml)$/i;

/**
 * JSON and YAML files, merged as conftest merges them: a file in a subfolder lies beneath that folder's name,
 * and `prefix:path` puts everything beneath `data.prefix`.
 */
export function loadData(paths: readonly string[], cwd: string | undefined): JsonObject {
  const data: JsonObject = {};
  for (const given of paths) {
    // One letter before a colon is a Windows drive.
    const [, prefix, path = given] = /^([\w.-]{2,}):(?!\/\/)(.+)$/.exec(given) ?? [];
    const files = readFiles(path, DATA_FILE, cwd);
    for (const file of files) {
      const folders = file.named ? [] : foldersBelow(path, file.path);
      const keys = [...(prefix?.split(".") ?? []), ...folders];
      for (const value of valuesOf(file)) {
        const placed = keys.reduceRight<Json>((member, key) => ({ [key]: member }), value);
        if (!isObject(placed)) throw new PolicyError("a data file must hold an object", { file: file.path });
        mergeData(data, placed, file.path);
      }
    }
  }
  return data;
}

export function mergeData(into: JsonObject, from: JsonObject, file: string, at = "data"): void {
  for (const [key, value] of Object.entries(from)) {
    const existing = Object.hasOwn(into, key) ? into[key] : undefined;
    if (existing === undefined) setMember(into, key, value);
    else if (isObject(existing) && isObject(value)) {
      // YAML aliases share objects, so one is never changed in place.
      const merged = { ...existing };
      mergeData(merged, value, file, `${at}.${key}`);
      setMember(into, key, merged);
    } else throw new PolicyError(`${at}.${key} is also set by another data file`, { file });
  }
}

function foldersBelow(folder: string, path: string): string[] {
  return relative(folder, path).split(/[\\/]/).slice(0, -1);
}

function valuesOf({ path, text }: PolicyFile): Json[] {
  if (!DATA_FILE.test(path)) throw new PolicyError("data must be a .json, .yaml or .yml file", { file: path });
  try {
    // OPA's loader, which conftest uses for data, keeps a JSON number as it is written.
    if (/json$/i.test(path) && text.trim() !== "") {
      const value = parseExactly(new Source(path, text), text, { numbersAsWritten: true });
      return value === null ? [] : [value];
    }
    const { value, documents } = parseInput(text, path, { lenient: true, parser: "yaml" });
    if (value === null) return [];
    const isStream = /^---/m.test(text) && Array.isArray(value) && !/^(- |\[)/m.test(text);
    return isStream ? documents.map((document) => document.value).filter((part) => part !== null) : [value];
  } catch (error) {
    throw error instanceof InputError ? new PolicyError(error.reason, error) : error;
  }
}
