import { dirname, resolve } from "node:path";
import { textAt } from "../../domains/kubernetes/objects.js";
import type { Document, InputFile } from "../../model/document.js";
import type { Location } from "../../model/finding.js";
import { isObject, type Json, type Path, valueAt } from "../../model/value.js";
import { inlineYaml, type Kustomization, type Kustomizations } from "./kustomization.js";

/** A strategic merge patch, which has the shape of its object, or the list of operations of a JSON patch. */
export interface Patch {
  value: Json;
  /** It picks the objects by `kind` and `name`. */
  target: { kind: string; name: string };
  /** The file that holds it. */
  written: InputFile;
  placeOf(path: Path): Location;
}

/** The patches of one kustomization, in the order in which they are applied. */
export function patchesOf({ path, written }: Kustomization, all: Kustomizations): Patch[] {
  const [document] = written?.documents ?? [];
  if (written === undefined || document === undefined) return [];
  return ["patchesStrategicMerge", "patches", "patchesJson6902"].flatMap((key) => {
    const entries = valueAt(document.value, [key]);
    return (Array.isArray(entries) ? entries : []).flatMap((entry, i): Patch[] => {
      const isText = typeof entry === "string" && entry.includes("\n");
      const inline = isText ? entry : textAt(entry, "patch");
      const name = typeof entry === "string" ? entry : textAt(entry, "path");
      const file = inline ? undefined : all.parsed(resolve(dirname(path), name));
      const parts = file
        ? partsOfFile(file)
        : partsOfText(inline, written, document, isText ? [key, i] : [key, i, "patch"]);
      const target = valueAt(entry, ["target"]);
      return parts.map((part) => ({
        ...part,
        written: file ?? written,
        target: isObject(target)
          ? { kind: textAt(target, "kind"), name: textAt(target, "name") }
          : { kind: textAt(part.value, "kind"), name: textAt(part.value, "metadata", "name") },
      }));
    });
  });
}

type Part = Pick<Patch, "value" | "placeOf">;

/** The items of a top-level list are documents, and in a JSON patch they make up one patch. */
function partsOfFile(
  { path: file, documents }: Pick<InputFile, "path" | "documents">,
  shift = { line: 0, column: 0 },
): Part[] {
  const placeIn = (document: Document | undefined, path: Path): Location => {
    const { line = 1, column = 1 } = document?.locate(path) ?? {};
    return { file, line: line + shift.line, column: column + shift.column };
  };
  if (!documents.some(({ value }) => textAt(value, "op")))
    return documents.map((document) => ({ value: document.value, placeOf: (path) => placeIn(document, path) }));
  const value = documents.map((document) => document.value);
  return [{ value, placeOf: ([index, ...path]) => placeIn(documents[index as number], path) }];
}

/** The lines of a literal block are those of the file. Any other text is only known by its key. */
function partsOfText(text: string, written: InputFile, document: Document, path: Path): Part[] {
  const documents = inlineYaml(text)?.documents ?? [];
  const key = { line: 1, column: 1, ...document.locate(path) };
  const [opening = "", first = ""] = written
    .text()
    .split("\n")
    .slice(key.line - 1);
  const shift = { line: key.line, column: Math.max(first.search(/\S/), 0) };
  const parts = partsOfFile({ path: written.path, documents }, shift);
  if (/\|[-+]?\s*(#.*)?$/.test(opening)) return parts;
  return parts.map(({ value }) => ({ value, placeOf: () => ({ file: written.path, ...key }) }));
}

/** Prefixes and suffixes may have been added before the patch or after it, so names are compared loosely. */
export function mayPatch({ target }: Patch, rendered: Json, writtenName: string): boolean {
  const [kind, name] = [textAt(rendered, "kind"), textAt(rendered, "metadata", "name")];
  const isPattern = (text: string): boolean => !/^[\w.-]+$/.test(text);
  const isOfKind = isPattern(target.kind) || target.kind === kind;
  return isOfKind && (isPattern(target.name) || (name.includes(target.name) && target.name.includes(writtenName)));
}
