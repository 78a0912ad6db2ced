import { join } from "node:path";
import { STANDARD_INPUT } from "../../input/file-system.js";
import { walkFolder } from "../../input/walk.js";
import { groupBy } from "../../model/collections.js";
import { declareOptions, type OptionType, type ValuesOf } from "../../model/option.js";
import { LIST, pathList, TEXT } from "../../model/option-types.js";
import type { RenderContext, Unit } from "../rendering.js";
import { isFile, type Repository } from "../repository.js";
import type { RenderingSource } from "../source.js";
import { chartField, chartFinder } from "./charts.js";
import { nothingRendered, unrenderedTemplates, unusedValues } from "./gaps.js";
import { renderPackaged } from "./packaged.js";
import { type Release, renderChart } from "./render.js";

/** One way in which a chart is installed. A chart that is listed several times is rendered once for each. */
export interface ChartEntry {
  /** The chart's folder, or its archive. */
  path: string;
  /** Values files. A later one wins. */
  values?: readonly string[] | undefined;
  release?: string | undefined;
  namespace?: string | undefined;
}

const CHART_ENTRIES: OptionType<readonly ChartEntry[]> = {
  expected: (value) =>
    Array.isArray(value) && value.every((entry) => typeof entry?.path === "string" && Array.isArray(entry.values ?? []))
      ? undefined
      : "an array of { path, values, release, namespace }",
  schema: {
    type: "array",
    items: {
      type: "object",
      required: ["path"],
      additionalProperties: false,
      properties: {
        path: TEXT.schema,
        values: LIST.schema,
        release: TEXT.schema,
        namespace: TEXT.schema,
      },
    },
  },
  fromConfig: (written, beside) =>
    (written as ChartEntry[]).map(({ path, values = [], ...names }) => ({
      path: beside(path),
      values: [values].flat().map(beside),
      ...names,
    })),
};

const OPTIONS = declareOptions({
  values: { type: pathList(), argument: "file", help: "a values file for every Helm chart; a later one wins" },
  charts: {
    type: CHART_ENTRIES,
    flag: false,
    help: "the values, release name and namespace to render a Helm chart with, once for each entry",
    config: "top",
  },
});

type Options = ValuesOf<typeof OPTIONS>;

export const helm: RenderingSource<typeof OPTIONS> = {
  name: "helm",
  options: OPTIONS,
  domain: "kubernetes",
  units: chartUnits,
  unusedSettings(units, { values, charts = [] }, repository) {
    const rendered = new Set(units.map(({ folder }) => folder));
    const isCovered = (path: string): boolean => repository.isWalked(repository.absolute(path));
    return [
      ...(values && units.length === 0 ? ["--values"] : []),
      ...charts
        .filter(({ path }) => !rendered.has(repository.absolute(path)) && isCovered(path))
        .map(({ path }) => `the entry of charts for ${path}`),
    ];
  },
};

function chartUnits(files: readonly string[], options: Options, context: RenderContext): Unit[] {
  const { repository } = context;
  repository.admit([...(options.values ?? []), ...(options.charts ?? []).flatMap(({ values = [] }) => values)]);
  const candidates = files.filter((file) => file !== STANDARD_INPUT);
  const byChart = groupBy(candidates, chartFinder(repository));
  // A values file that is kept apart from its chart leads to the chart too.
  for (const { path, values = [] } of options.charts ?? []) {
    const paths = new Set(values.map((file) => repository.absolute(file)));
    const [folder, own] = [repository.absolute(path), files.filter((file) => paths.has(repository.absolute(file)))];
    if (own.length > 0) byChart.set(folder, [...new Set([...(byChart.get(folder) ?? []), ...own])]);
  }
  return [...byChart].flatMap(([folder, own]) => {
    if (folder === undefined || isLeftOut(folder, repository)) return [];
    const releases = releasesOf(folder, options, repository);
    const unused = unusedValues(folder, own, releases, repository);
    return releases.map((release) => ({
      folder,
      files: own,
      async render() {
        if (isFile(folder)) return renderPackaged(release, context);
        if (chartField(folder, "type", repository) === "library") return { files: [] };
        const rendered = await renderChart(release, context);
        return {
          files: rendered,
          unchecked: [...unused, ...(rendered[0] ? [] : [nothingRendered(folder, repository)])],
          turnedOff: unrenderedTemplates(folder, own, rendered, repository),
        };
      },
    }));
  });
}

/** A chart counts as ignored when all its templates are. */
function isLeftOut(folder: string, repository: Repository): boolean {
  const templates = walkFolder(join(folder, "templates")).files;
  return templates.length > 0 && templates.every(({ path }) => repository.isIgnored(path));
}

function releasesOf(folder: string, { values = [], charts = [] }: Options, repository: Repository): Release[] {
  const entries = charts.filter(({ path }) => repository.absolute(path) === folder);
  return (entries.length > 0 ? entries : [{} as Partial<ChartEntry>]).map((entry) => ({
    folder,
    values: [...(entry.values ?? []), ...values].map((file) => repository.absolute(file)),
    name: entry.release,
    namespace: entry.namespace,
  }));
}
