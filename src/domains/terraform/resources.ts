import type { Document } from "../../model/document.js";
import { isObject, type Json, type Path, valueAt } from "../../model/value.js";
import type { Owner } from "../domain.js";

export function planResource(plan: Json, path: Path): Owner | undefined {
  let value: Json | undefined = plan;
  // `configuration` leaves the module out of its addresses.
  let module = "";
  for (const [i, step] of path.entries()) {
    value = valueAt(value, [step]);
    if (path[i - 1] === "module_calls") module += `module.${step}.`;
    if (!isObject(value) || typeof value.address !== "string" || typeof value.type !== "string") continue;
    const name = module + value.address;
    const within = path.slice(i + 1);
    const start = within.findIndex((key) => /^(after|before|values|expressions)/.test(String(key)));
    const group = /^(module\.[\w-]+(\[(".*?"|\d+)\])?\.)+/.exec(name)?.[0].slice(0, -1);
    const root = path.slice(0, i + 1);
    if (start < 0) return { name, group, root, attribute: [] };
    // `after_unknown` and `after_sensitive` mirror the values in `after`.
    const holder = [...within.slice(0, start), String(within[start]).replace(/_.*/, "")];
    return { name, group, root, attribute: within.slice(start + 1), attributes: valueAt(value, holder) };
  }
  return undefined;
}

export function hclBlock(path: Path): Owner | undefined {
  const [kind] = path;
  const length = kind === "resource" || kind === "data" ? 3 : 2;
  if (path.length < length || typeof path[length - 1] !== "string") return undefined;
  return { name: path.slice(kind === "resource" ? 1 : 0, length).join("."), root: path.slice(0, length) };
}

/** The address of each of a plan's resource changes. */
export function addressesOf({ value }: Document): string[] | undefined {
  const changes = valueAt(value, ["resource_changes"]);
  return Array.isArray(changes) ? changes.map((change) => (isObject(change) ? String(change.address) : "")) : undefined;
}

const addressIndexes = new WeakMap<Document, Map<string, number>>();

/** The path of the first resource change whose address is in the message. */
export function changeNamedIn(plan: Document, message: string): Path | undefined {
  const indexes = addressIndexes.get(plan) ?? new Map(addressesOf(plan)?.map((address, i) => [address, i]));
  addressIndexes.set(plan, indexes);
  const words = message.match(/[\w-]+(?:\.[\w-]+|\[(?:\d+|"[^"]*")\])+/g) ?? [];
  const index = words.map((word) => indexes.get(word)).find((found) => found !== undefined);
  return index === undefined ? undefined : ["resource_changes", index];
}
