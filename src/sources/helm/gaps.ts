import { basename, join, relative, sep } from "node:path";
import type { Unchecked } from "../../model/account.js";
import type { InputFile } from "../../model/document.js";
import type { Repository } from "../repository.js";
import { uncheckedFiles } from "../unchecked-files.js";
import { CHART_FILE, DEFAULT_VALUES, isValuesFile } from "./charts.js";
import type { Release } from "./render.js";

export const EMPTY_CHART = {
  code: "empty-chart",
  reason: "the chart renders no objects",
  next: "give it values with --values",
};

export const TURNED_OFF = {
  code: "turned-off",
  reason: "the template renders nothing with the chart's values",
  next: "turn it on with --values, or under `charts` in policycheck.yaml, or ignore it",
};

/** A values file other than the chart's own is most likely for a deployment, which no rule has seen. */
export function unusedValues(
  folder: string,
  files: readonly string[],
  releases: readonly Release[],
  repository: Repository,
): Unchecked[] {
  const used = new Set([join(folder, DEFAULT_VALUES), ...releases.flatMap(({ values }) => values)]);
  const isUnused = (path: string): boolean => isValuesFile(folder, path) && !used.has(path);
  const cause = {
    code: "unused-values",
    reason: "the chart was rendered without these values",
    next: "give them with --values, or under `charts` in policycheck.yaml",
  };
  return uncheckedFiles(files, isUnused, cause, repository);
}

export function nothingRendered(folder: string, repository: Repository): Unchecked {
  return { file: repository.shown(join(folder, CHART_FILE)), ...EMPTY_CHART };
}

/** No rule has seen a template that the values turn off. Helm never prints one whose name starts with `_`. */
export function unrenderedTemplates(
  folder: string,
  files: readonly string[],
  rendered: readonly InputFile[],
  repository: Repository,
): Unchecked[] {
  const seen = new Set(rendered.map(({ path }) => repository.absolute(path)));
  const isUnrendered = (path: string): boolean =>
    relative(folder, path).split(sep).includes("templates") && !basename(path).startsWith("_") && !seen.has(path);
  return uncheckedFiles(files, isUnrendered, TURNED_OFF, repository);
}
