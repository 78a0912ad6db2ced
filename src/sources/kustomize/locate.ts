import { isDeepStrictEqual } from "node:util";
import { textAt } from "../../domains/kubernetes/objects.js";
import type { Document } from "../../model/document.js";
import type { Location } from "../../model/finding.js";
import { pathOfPointer } from "../../model/path.js";
import { isObject, type Json, type Path, valueAt } from "../../model/value.js";
import { counterpartPath, existingPart } from "../counterpart.js";
import type { Patch } from "./patches.js";

/** All that has a part in one built object. */
export interface Layers {
  /** The object as its base has it, or else only a place that stands for it. */
  base: { value?: Json | undefined; placeOf(path: Path): Location };
  /** The last that was applied comes first. */
  patches: readonly Patch[];
  /** The kustomizations above the base, the outermost first. */
  kustomizations: readonly Document[];
}

/** Where a value of a built object was set: the patch that set it last comes first, and then the base. */
export function placesInOverlay({ base, patches, kustomizations }: Layers, built: Json, wanted: Path): Location[] {
  const path = existingPart(built, wanted);
  const inBase = counterpartPath(base.value, built, path);
  const basePlace = base.placeOf(inBase);
  const value = valueAt(built, path);
  const settingsOf = (at: Path): Setting[] => patches.flatMap((patch) => settingsIn(patch, built, at));

  if (path.length < wanted.length) {
    const removals = settingsOf(wanted.slice(0, path.length + 1)).filter((setting) => setting.value === null);
    if (removals[0]) return [removals[0].place];
  }
  // What is missing from a mapping is the base's omission, unless the mapping is in a list item that a patch added.
  const isLacking = path.length < wanted.length && !path.slice(inBase.length).some((step) => typeof step === "number");
  const baseValue = inBase.length === path.length ? valueAt(base.value, inBase) : undefined;
  if (base.value !== undefined && isLacking) return [basePlace];
  const setters = settingsOf(path).filter((setting) => isSetBy(value, setting.value, baseValue));
  const places = [...setters.map(({ place }) => place), ...(isSetBy(value, baseValue, undefined) ? [basePlace] : [])];
  if (places.length > 0) return places;
  return path.at(-1) === "image" ? imagePlaces(kustomizations, String(value), basePlace) : [basePlace];
}

/** A mapping is merged, so a patch accounts for one only if it adds something to what the base has. */
function isSetBy(built: Json | undefined, written: Json | undefined, earlier: Json | undefined): boolean {
  if (!isObject(built) || !isObject(written)) return isDeepStrictEqual(built, written);
  return !isObject(earlier);
}

interface Setting {
  /** It is null where the patch removes the value. */
  value: Json | undefined;
  place: Location;
}

function settingsIn({ value: patch, placeOf }: Patch, built: Json, path: Path): Setting[] {
  if (!Array.isArray(patch)) {
    const inner = counterpartPath(patch, built, path);
    return inner.length === path.length ? [{ value: valueAt(patch, inner), place: placeOf(inner) }] : [];
  }
  return [...patch.entries()].reverse().flatMap(([index, operation]): Setting[] => {
    const start = pathOfPointer(textAt(operation, "path"));
    const isAppended = (i: number): boolean =>
      counterpartPath([valueAt(operation, ["value"]) ?? null], valueAt(built, path.slice(0, i)), path.slice(i)).length >
      0;
    if (!start.every((step, i) => step === path[i] || (step === "-" && isAppended(i)))) return [];
    if (textAt(operation, "op") === "remove") return [{ value: null, place: placeOf([index]) }];
    const [given, rest] = [valueAt(operation, ["value"]), path.slice(start.length)];
    const inner = counterpartPath(given, valueAt(built, path.slice(0, start.length)), rest);
    return inner.length === rest.length
      ? [{ value: valueAt(given, inner), place: placeOf([index, "value", ...inner]) }]
      : [];
  });
}

/** The entry of `images` that changed an image. If it changed only the name, the tag is still the base's. */
function imagePlaces(kustomizations: readonly Document[], image: string, base: Location): Location[] {
  for (const document of kustomizations) {
    const entries = valueAt(document.value, ["images"]);
    for (const [index, entry] of (Array.isArray(entries) ? entries : []).entries()) {
      const name = textAt(entry, "newName") || textAt(entry, "name");
      const key = ["digest", "newTag", "newName"].find((each) => valueAt(entry, [each]) !== undefined);
      if (key && image.startsWith(name) && /^($|[:@])/.test(image.slice(name.length)))
        return [
          { file: document.file, ...document.locate(["images", index, key]) },
          ...(key === "newName" ? [base] : []),
        ];
    }
  }
  return [base];
}
