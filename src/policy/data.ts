import { existsSync } from "node:fs";
import { relative, resolve } from "node:path";
import { PolicyError } from "../model/errors.js";
import type { Notice } from "../model/notice.js";
import { isObject, type Json, type JsonObject, setMember } from "../model/value.js";
import { DATA_FILE, parseDataFile } from "./data-file.js";
import { readFiles } from "./files.js";

/**
 * JSON and YAML files, merged as conftest merges them: a file in a subfolder lies beneath that folder's name,
 * and `prefix:path` puts everything beneath `data.prefix`.
 */
export function loadData(paths: readonly string[], cwd: string | undefined, notices: Notice[] = []): JsonObject {
  const data: JsonObject = {};
  for (const given of new Set(paths)) {
    const { prefix, path } = splitPrefix(given, cwd);
    for (const file of readFiles(path, DATA_FILE, cwd)) {
      const folders = file.named ? [] : foldersBelow(path, file.path);
      const value = parseDataFile(file.path, file.text, notices);
      placeData(data, [...prefix, ...folders], value, file.path);
    }
  }
  return data;
}

function splitPrefix(given: string, cwd: string | undefined): { prefix: string[]; path: string } {
  const [, prefix, path] = /^([^:]+):(?!\/\/)(.+)$/s.exec(given) ?? [];
  const isDrive = process.platform === "win32" && prefix?.length === 1;
  if (!prefix || !path || isDrive || existsSync(resolve(cwd ?? "", given))) return { prefix: [], path: given };
  return { prefix: prefix.split("."), path };
}

/** An empty file is refused, since a list of bans that failed to download would ban nothing. */
export function placeData(data: JsonObject, keys: readonly string[], value: Json, file: string): void {
  const placed = keys.reduceRight<Json>((member, key) => ({ [key]: member }), value);
  if (!isObject(placed)) throw new PolicyError("a data file must hold an object; for no data, write {}", { file });
  mergeData(data, placed, file);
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
