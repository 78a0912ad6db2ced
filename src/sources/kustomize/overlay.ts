import { dirname } from "node:path";
import { entriesOf, kubeObject, resourceOf, textAt } from "../../domains/kubernetes/objects.js";
import { groupBy } from "../../model/collections.js";
import type { InputFile } from "../../model/document.js";
import { InputError } from "../../model/errors.js";
import type { Json } from "../../model/value.js";
import { type RenderedObject, renderedFiles } from "../rendered-files.js";
import { RENDER_LIMITS, type RenderContext } from "../rendering.js";
import { reachOf } from "../top-level.js";
import { type BuildFailure, type BuiltObject, buildOverlay, refusedHost } from "./build.js";
import type { Kustomization, Kustomizations } from "./kustomization.js";
import { type Layers, placesInOverlay } from "./locate.js";
import { mayPatch, type Patch, patchesOf } from "./patches.js";

/** One of an overlay's kustomizations. Its last patch comes first. */
interface Level extends Kustomization {
  patches: Patch[];
  filesBelow: Set<string>;
}

/** The objects that the overlay in an absolute folder builds, or why it cannot be built. */
export async function renderOverlay(
  folder: string,
  all: Kustomizations,
  context: RenderContext,
): Promise<InputFile[] | BuildFailure> {
  const { repository, allowNet } = context;
  const shown = repository.shown(folder);
  const folders = [...reachOf(folder, all.includedBy)];
  const tree = folders.flatMap((each) => all.in(each) ?? []);
  if (![...folders, ...tree.flatMap(({ files }) => files)].every((path) => repository.holds(path))) {
    const next = "run policycheck from a folder that holds all of it";
    return { code: "outside-repository", reason: "the overlay reads from outside the repository", next };
  }
  const remotes = tree.flatMap((each) => each.remotes);
  const refused = remotes.find(({ host }) => !allowNet.some((allowed) => allowed.toLowerCase() === host));
  if (refused) return refusedHost(refused.host);
  refuseDeepNesting(folder, all, shown);
  const built = await buildOverlay(folder, remotes, context);
  if (!Array.isArray(built)) return built;
  const levels = tree.map((each) => ({
    ...each,
    patches: patchesOf(each, all).reverse(),
    filesBelow: all.filesFrom(dirname(each.path)),
  }));
  const objects = [...groupBy(built, ({ origin }) => origin)].flatMap(([origin, own]) =>
    withOrigins(own, origin, levels, all, context),
  );
  return renderedFiles(objects, { folder: shown, label: shown });
}

/** A loop is left for Kustomize to report. */
function refuseDeepNesting(folder: string, all: Kustomizations, file: string): void {
  const seen = new Set<string>();
  let level = [folder];
  for (let depth = 0; level.length > 0; depth++) {
    if (depth > RENDER_LIMITS.depth)
      throw new InputError(`kustomizations nest deeper than the limit of ${RENDER_LIMITS.depth} levels`, { file });
    level = level.flatMap(all.includedBy).filter((each) => seen.size < seen.add(each).size);
  }
}

/** `tree` holds the overlay's kustomizations, the outermost first. */
function withOrigins(
  objects: readonly BuiltObject[],
  origin: string | undefined,
  tree: readonly Level[],
  all: Kustomizations,
  { repository }: RenderContext,
): RenderedObject[] {
  const path = origin ?? (tree[0] as Level).path;
  const [file, base] = [repository.shown(path), all.parsed(path)];
  const above = tree.filter((each) => !origin || each.isComponent || each.filesBelow.has(origin));
  const patches = above.flatMap((each) => each.patches);
  const kustomizations = above.flatMap(({ written }) => written ?? []);
  const entries = (base?.documents ?? []).flatMap((document) =>
    entriesOf(document.value).map((entry) => ({ ...entry, document, name: textAt(entry.value, "metadata", "name") })),
  );
  const byKind = groupBy(entries, ({ value }) => textAt(value, "kind"));
  return objects.flatMap(({ value }) => {
    const entry = writtenEntry(byKind.get(textAt(value, "kind")) ?? [], value);
    const own = patches.filter((patch) => mayPatch(patch, value, entry?.name ?? ""));
    if (own.length === 0 && repository.isIgnored(path)) return [];
    const layers: Layers = {
      base: {
        value: entry?.value,
        placeOf: (inner) => ({ file, line: 1, column: 1, ...entry?.document.locate([...entry.root, ...inner]) }),
      },
      patches: own,
      kustomizations: kustomizations.flatMap(({ documents }) => documents),
    };
    const object = kubeObject(entry?.value);
    return {
      file,
      value,
      written: [...(base ? [base] : []), ...own.map(({ written }) => written), ...kustomizations],
      writtenName: object && resourceOf(object).name,
      placesOf: (inner) => placesInOverlay(layers, value, inner),
    };
  });
}

/** An overlay may add to a name and change the namespace, so the longest name within the built one is taken. */
function writtenEntry<Entry extends { value: Json; name: string }>(
  ofKind: readonly Entry[],
  built: Json,
): Entry | undefined {
  const [name, namespace] = [textAt(built, "metadata", "name"), textAt(built, "metadata", "namespace")];
  const closeness = (entry: Entry): number =>
    entry.name.length * 2 + Number(textAt(entry.value, "metadata", "namespace") === namespace);
  return ofKind.length === 1
    ? ofKind[0]
    : ofKind.filter((entry) => name.includes(entry.name)).sort((a, b) => closeness(b) - closeness(a))[0];
}
