import { isDeepStrictEqual } from "node:util";
import { isObject, type Json, type Path, valueAt } from "../model/value.js";

/** Kubernetes tells the items of a list apart by the first of these that they have. */
const ITEM_KEYS = ["mountPath", "containerPort", "name", "port", "host", "key"];

/** The longest start of a path that leads to a value. */
export function existingPart(value: Json, path: Path): Path {
  const missing = path.findIndex((_, i) => valueAt(value, path.slice(0, i + 1)) === undefined);
  return missing < 0 ? path : path.slice(0, missing);
}

/**
 * The path in a written value that matches a path in the value rendered from it, as far as the written one goes.
 * Rendering adds to lists and reorders them, so an item is found by its name and not by its index.
 */
export function counterpartPath(written: Json | undefined, rendered: Json | undefined, path: Path): Path {
  const [step, ...rest] = path;
  if (step === undefined) return [];
  const inner = valueAt(rendered, [step]);
  const own = Array.isArray(written) && Array.isArray(rendered) ? itemLike(written, rendered, step as number) : step;
  const next = valueAt(written, [own]);
  return next === undefined ? [] : [own, ...counterpartPath(next, inner, rest)];
}

function itemLike(written: readonly Json[], rendered: readonly Json[], index: number): number {
  const item = rendered[index];
  const key = isObject(item) ? ITEM_KEYS.find((name) => name in item) : undefined;
  const identity = (each: Json | undefined): Json | undefined => (key ? valueAt(each, [key]) : each);
  const found = written.findIndex((each) => isDeepStrictEqual(identity(each), identity(item)));
  return found < 0 && key !== "name" && written.length === rendered.length ? index : found;
}
