import { isObject, type Json, type JsonObject, type Path, setMember } from "../../model/value.js";
import type { PolicyInput } from "../locate.js";

/** `alter` flips a boolean or replaces a text, and removes any other value. */
export type Edit = "alter" | "remove";

interface Node {
  edit?: Edit;
  children: Map<Path[number], Node>;
}

/** For each edited list, the index that each remaining item had. */
type Shifts = Map<Node, number[]>;

const STAND_IN = "excused";

/** A copy of the input with edits made. Its paths lead back to where the values are in the original. */
export function edited(input: PolicyInput, edits: Iterable<{ path: Path; edit: Edit }>): PolicyInput {
  const root: Node = { children: new Map() };
  for (const { path, edit } of edits) {
    let node = root;
    for (const step of path) {
      const child = node.children.get(step) ?? { children: new Map() };
      node.children.set(step, child);
      node = child;
    }
    if (node.edit !== "remove") node.edit = edit;
  }
  const shifts: Shifts = new Map();
  const value = applied(input.document.value, root, shifts) ?? null;

  function original(path: Path): Path {
    let node: Node | undefined = root;
    return path.map((step) => {
      const before = (node && typeof step === "number" ? shifts.get(node)?.[step] : undefined) ?? step;
      node = node?.children.get(before);
      return before;
    });
  }
  return {
    document: { ...input.document, value, locate: (path) => input.document.locate(original(path)) },
    origin: (path) => input.origin(original(path)),
  };
}

export function canAlter(value: Json | undefined): value is boolean | string {
  return typeof value === "boolean" || typeof value === "string";
}

/** The keys of an object or the indexes of a list. */
export function stepsIn(value: Json | undefined): Path {
  return Array.isArray(value) ? value.map((_, i) => i) : isObject(value) ? Object.keys(value) : [];
}

/** Undefined for a value that is removed. What no edit reaches is shared with the original. */
function applied(value: Json, node: Node | undefined, shifts: Shifts): Json | undefined {
  if (node === undefined) return value;
  if (node.edit === "alter" && canAlter(value)) return typeof value === "boolean" ? !value : STAND_IN;
  if (node.edit !== undefined) return undefined;
  if (Array.isArray(value)) {
    const items = value.map((item, i) => applied(item, node.children.get(i), shifts));
    shifts.set(
      node,
      [...items.keys()].filter((i) => items[i] !== undefined),
    );
    return items.filter((item) => item !== undefined);
  }
  if (!isObject(value)) return value;
  const object: JsonObject = {};
  for (const [key, member] of Object.entries(value)) {
    const kept = applied(member, node.children.get(key), shifts);
    if (kept !== undefined) setMember(object, key, kept);
  }
  return object;
}
