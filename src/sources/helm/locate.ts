import { isDeepStrictEqual } from "node:util";
import { kubeObject, resourceOf } from "../../domains/kubernetes/objects.js";
import type { Document } from "../../model/document.js";
import type { Location } from "../../model/finding.js";
import { isObject, type Json, type Path, valueAt } from "../../model/value.js";
import { counterpartPath, existingPart } from "../counterpart.js";
import { canRenderAs, hasAction, literalLength, type TemplateNode, valuesMentionedIn } from "./template-outline.js";

export const CHANGING_FUNCTION = /\{\{[^}]*\b(rand[A-Z]\w*|uuidv4|now)\b/;

/** A values file, and where in it the template's `.Values` start. */
export interface ValuesLayer {
  document: Document;
  root: Path;
}

export interface Template {
  file: string;
  documents: readonly TemplateNode[];
  /** The layer that wins comes first. */
  values: readonly ValuesLayer[];
}

/** Where a value of a rendered object is written: the values file if it came from there, and then the template. */
export function placesInChart({ file, documents, values }: Template, rendered: Json, wanted: Path): Location[] {
  const path = existingPart(rendered, wanted);
  const document = documentOf(documents, rendered);
  if (document === undefined) return [{ file, line: 1, column: 1 }];
  const chain = chainOf(document, rendered, path);
  const { line, column } = chain.at(-1) as TemplateNode;
  const given = placeInValues(chain, values, rendered, path);
  return [...(given ? [given] : []), { file, line, column }];
}

/** The name as the template has it, for an object that gets another one from every rendering, as test Pods often do. */
export function changingName({ documents }: Template, rendered: Json): string | undefined {
  const metadata = documentOf(documents, rendered)?.children.find(({ key }) => key === "metadata");
  const name = metadata?.children.find(({ key }) => key === "name")?.text.trim();
  const object = kubeObject(rendered);
  return object && name && CHANGING_FUNCTION.test(name) ? resourceOf({ ...object, name }).name : undefined;
}

function documentOf(documents: readonly TemplateNode[], rendered: Json): TemplateNode | undefined {
  const ofKind = documents.filter((document) => canBe(document, rendered, ["kind"]));
  return only(ofKind) ?? only(ofKind.filter((document) => canBe(document, rendered, ["metadata", "name"])));
}

/** Whether a node has the key at `path` written, in a way that can give the rendered value. */
function canBe(node: TemplateNode, rendered: Json | undefined, [key, ...rest]: Path): boolean {
  if (key === undefined) return canRenderAs(node.text, String(rendered));
  return node.children.some((child) => child.key === key && canBe(child, valueAt(rendered, [key]), rest));
}

/** The nodes along a path, from `node` on. It stops where the template has none, or several that fit as well. */
function chainOf(node: TemplateNode, rendered: Json | undefined, [step, ...rest]: Path): TemplateNode[] {
  if (step === undefined) return [node];
  const value = valueAt(rendered, [step]);
  const candidates = typeof step === "number" ? itemsFor(node, value) : node.children.filter(({ key }) => key === step);
  const isScalar = typeof value !== "object";
  const fitting = candidates.filter(({ text }) => !isScalar || !candidates[1] || canRenderAs(text, String(value)));
  const chains = fitting.map((child) => chainOf(child, value, rest));
  const longest = Math.max(...chains.map(({ length }) => length));
  return [node, ...(only(chains.filter(({ length }) => length === longest)) ?? [])];
}

/** An item is known by its first key, and the one with the most of it written out fits best. */
function itemsFor(list: TemplateNode, item: Json | undefined): TemplateNode[] {
  const items = list.children.filter(({ key }) => key === undefined);
  if (!isObject(item)) return items.filter(({ text }) => canRenderAs(text, String(item)));
  const fitting = items.filter(({ children: [first] }) => {
    const value = valueAt(item, [first?.key ?? ""]);
    return first && value !== undefined && (typeof value === "object" || canRenderAs(first.text, String(value)));
  });
  const most = Math.max(...fitting.map(({ text }) => literalLength(text)));
  return fitting.filter(({ text }) => literalLength(text) === most);
}

function placeInValues(
  chain: readonly TemplateNode[],
  layers: readonly ValuesLayer[],
  rendered: Json,
  path: Path,
): Location | undefined {
  const last = chain.at(-1) as TemplateNode;
  const value = valueAt(rendered, path);
  const isWhole = chain.length > path.length;
  const fromList = placeInCopied(chain, layers, rendered, path, true);
  if (fromList || (isWhole && !hasAction(last.text) && (last.children.length > 0 || last.text.trim() !== "")))
    return fromList;
  if (isWhole && typeof value !== "object") {
    // Of `repository:tag`, the tag is what rules object to.
    for (const reference of valuesMentionedIn(last.text).reverse()) {
      const found = lookUp(layers, reference);
      const part = found && typeof found.value !== "object" ? String(found.value) : "";
      if (found && part !== "" && String(value).includes(part)) return placeOf(found.document, found.path);
    }
  }
  return placeInCopied(chain, layers, rendered, path, false);
}

/**
 * Looks for the value in the parts of the values that the nodes around it copy, as `toYaml` does.
 * With `asItem`, only a list item that the values have in full counts, whatever the template's own items look like.
 */
function placeInCopied(
  chain: readonly TemplateNode[],
  layers: readonly ValuesLayer[],
  rendered: Json,
  path: Path,
  asItem: boolean,
): Location | undefined {
  for (const [depth, node] of [...chain.entries()].reverse()) {
    const [part, rest] = [valueAt(rendered, path.slice(0, depth)), path.slice(depth)];
    if (asItem && typeof rest[0] !== "number") continue;
    const compared = asItem ? 1 : rest.length;
    for (const reference of [...valuesMentionedIn(node.text), ...node.references]) {
      for (const { document, root } of layers) {
        const start = rootOf(root, reference);
        const copied = valueAt(document.value, start);
        const inner = counterpartPath(copied, part, rest);
        if (copied === undefined || inner.length < rest.length) continue;
        if (isCopy(valueAt(copied, inner.slice(0, compared)), valueAt(part, rest.slice(0, compared))))
          return placeOf(document, [...start, ...inner]);
      }
    }
  }
  return undefined;
}

/** Helm merges the mappings of several values files, so one file may have only part of one. It drops nulls. */
function isCopy(written: Json | undefined, rendered: Json | undefined): boolean {
  if (!isObject(written) || !isObject(rendered)) return isDeepStrictEqual(written, rendered);
  const keys = Object.keys(written).filter((key) => written[key] !== null);
  return keys.length === 0
    ? Object.keys(rendered).length === 0
    : keys.every((key) => isCopy(written[key], rendered[key]));
}

function lookUp(
  layers: readonly ValuesLayer[],
  reference: Path,
): (ValuesLayer & { path: Path; value: Json }) | undefined {
  for (const layer of layers) {
    const path = rootOf(layer.root, reference);
    const value = valueAt(layer.document.value, path);
    if (value !== undefined) return { ...layer, path, value };
  }
  return undefined;
}

/** A subchart's values stand under its name, but `global` is shared. */
function rootOf(root: Path, reference: Path): Path {
  return reference[0] === "global" ? reference : [...root, ...reference];
}

function placeOf(document: Document, path: Path): Location {
  return { file: document.file, ...document.locate(path) };
}

function only<Item>(items: readonly Item[]): Item | undefined {
  return items.length === 1 ? items[0] : undefined;
}
