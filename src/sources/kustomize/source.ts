import { dirname } from "node:path";
import { foldersUpFrom } from "../../input/project.js";
import { groupBy } from "../../model/collections.js";
import { namedAmong, type RenderContext, type Unit } from "../rendering.js";
import type { Repository } from "../repository.js";
import type { RenderingSource } from "../source.js";
import { topLevelFolders } from "../top-level.js";
import { KUSTOMIZATION_FILE, type Kustomization, Kustomizations } from "./kustomization.js";
import { renderOverlay } from "./overlay.js";

export const kustomize: RenderingSource<Record<never, never>> = {
  name: "kustomize",
  options: {},
  domain: "kubernetes",
  units: (files, _, context) => overlayUnits(files, context),
};

function overlayUnits(files: readonly string[], context: RenderContext): Unit[] {
  const { repository } = context;
  const all = new Kustomizations(repository);
  const found = files.filter((file) => KUSTOMIZATION_FILE.test(file)).map((file) => dirname(repository.absolute(file)));
  const folders = [...found, ...foldersUsing(namedAmong(files, context), all, repository)];
  if (folders.length === 0) return [];
  const byPath = groupBy(files, (file) => repository.absolute(file));
  // A component is no whole by itself, so one that no overlay uses is checked file by file.
  const overlays = folders.filter((folder) => all.in(folder)?.isComponent === false);
  return [...topLevelFolders(overlays, all.includedBy)].map(([folder, reach]) => {
    const own = [...all.filesFrom(folder)].flatMap((path) => byPath.get(path) ?? []);
    return {
      folder,
      files: own,
      async render() {
        const built = await renderOverlay(folder, all, context);
        const embedded = [...reach].flatMap((each) => all.in(each)?.embedded ?? []);
        if (Array.isArray(built)) return { files: built, leftOut: embedded.flatMap((path) => byPath.get(path) ?? []) };
        const file = repository.shown((all.in(folder) as Kustomization).path);
        return { files: [], leftOut: own, unchecked: [{ file, ...built }] };
      },
    };
  });
}

/** The kustomizations that read any of these absolute files. Kustomize reads files only from its own folder down. */
function foldersUsing(named: readonly string[], all: Kustomizations, repository: Repository): string[] {
  const nearby = new Set([...new Set(named.map(dirname))].flatMap(foldersUpFrom));
  const direct = [...nearby].filter((folder) => all.in(folder));
  const read = new Set(direct.flatMap((folder) => all.in(folder)?.files ?? []));
  const used = new Set(named.filter((file) => read.has(file)));
  return repository
    .filesAround([...used], KUSTOMIZATION_FILE)
    .map(dirname)
    .filter((folder) => [...all.filesFrom(folder)].some((file) => used.has(file)));
}
