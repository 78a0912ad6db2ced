import { ownerOf } from "../../domains/domains.js";
import type { Document, Origin } from "../../model/document.js";
import { startsWith } from "../../model/path.js";
import { valueAt } from "../../model/value.js";
import { stepsIn } from "./edits.js";

const numbers = new WeakMap<Document, number>();
let count = 0;

/** Equal for the same part of the same document. */
export function keyOf({ document, path }: Origin): string {
  if (!numbers.has(document)) numbers.set(document, count++);
  return `${numbers.get(document)}${JSON.stringify(path)}`;
}

/** The key of the start of the resource that holds a value, or else of its document. */
export function resourceKeyOf({ document, path }: Origin): string {
  return keyOf({ document, path: ownerOf(document, path)?.root ?? [] });
}

export function isWithin(outer: Origin, inner: Origin): boolean {
  return outer.document === inner.document && startsWith(inner.path, outer.path);
}

export function membersOf({ document, path }: Origin): Origin[] {
  return stepsIn(valueAt(document.value, path)).map((step) => ({ document, path: [...path, step] }));
}

export function distinct<Each extends Origin>(origins: readonly Each[]): Each[] {
  return origins.length < 2 ? [...origins] : [...new Map(origins.map((origin) => [keyOf(origin), origin])).values()];
}
