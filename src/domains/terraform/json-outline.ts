import type { Item } from "../../input/hcl/outline.js";
import { jsonLocator } from "../../input/json/locate.js";
import { MAX_NESTING } from "../../input/limits.js";
import { isObject, type Json, type Path } from "../../model/value.js";

const LABELS: ReadonlyMap<string, number> = new Map([
  ["resource", 2],
  ["data", 2],
  ["module", 1],
  ["provider", 1],
  ["dynamic", 1],
]);

/** The blocks and attributes of a `.tf.json` file. Its syntax does not tell a block from a map, so both count as blocks. */
export function jsonOutline(text: string): Item[] {
  const offsetOf = jsonLocator(text);

  function itemsIn(body: Json, path: Path): Item[] {
    if (!isObject(body) || path.length > MAX_NESTING) return [];
    return Object.entries(body).flatMap(([name, value]) => {
      if ([value].flat().some(isObject)) {
        const labels = path.length === 0 || name === "dynamic" ? (LABELS.get(name) ?? 0) : 0;
        return blocksIn(name, value, [...path, name], [], labels);
      }
      const texts = [value].flat().map(String);
      const constants = value === null || texts.some((part) => /[$%]\{/.test(part)) ? undefined : texts;
      const literal = typeof value === "string" ? constants?.[0] : undefined;
      return [{ name, offset: offsetOf([...path, name]), items: [], literal, constants }];
    });
  }

  /** Each label is one level of objects, and any level may be a list of them. */
  function blocksIn(name: string, value: Json, path: Path, labels: string[], wanted: number): Item[] {
    if (path.length > MAX_NESTING) return [];
    if (Array.isArray(value)) return value.flatMap((each, i) => blocksIn(name, each, [...path, i], labels, wanted));
    if (!isObject(value)) return [];
    if (labels.length === wanted) return [{ name, offset: offsetOf(path), labels, items: itemsIn(value, path) }];
    return Object.entries(value).flatMap(([label, inner]) =>
      blocksIn(name, inner, [...path, label], [...labels, label], wanted),
    );
  }

  return itemsIn(parsedOrNull(text), []);
}

/** A file that cannot be parsed only costs a position. */
export function parsedOrNull(text: string): Json {
  try {
    return JSON.parse(text) as Json;
  } catch {
    return null;
  }
}
