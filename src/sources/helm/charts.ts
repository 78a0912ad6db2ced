import { readdirSync } from "node:fs";
import { basename, dirname, join, relative, sep } from "node:path";
import { foldersUpFrom } from "../../input/project.js";
import { memoised } from "../../model/collections.js";
import { type Json, valueAt } from "../../model/value.js";
import { isFile, isFolder, type Repository, textOrNothing } from "../repository.js";

export const CHART_FILE = "Chart.yaml";
export const DEFAULT_VALUES = "values.yaml";

/** The files and folders of a chart that only Helm reads. Anything else beside them is checked as it is. */
const HELM_PARTS = ["templates", CHART_FILE, "requirements.yaml", "values.schema.json"];
const VALUES_FILE = /(^|[-_.])values([-_.].*)?\.ya?ml$/;

export function isValuesFile(path: string): boolean {
  return VALUES_FILE.test(basename(path));
}

/** Gives the absolute folder of the outermost chart that a file is part of, since a subchart renders with its parent. */
export function chartFinder(repository: Repository): (file: string) => string | undefined {
  const isChart = memoised((folder) => isFile(join(folder, CHART_FILE)));
  const chartsAbove = memoised((folder) => foldersUpFrom(repository.absolute(folder)).filter(isChart));
  return (file) => {
    let found: string | undefined;
    for (const chart of chartsAbove(dirname(file))) {
      const [first = "", ...rest] = relative(chart, found ?? repository.absolute(file)).split(sep);
      if (found ? first === "charts" && rest.length === 1 : isPartOfChart(first, rest, repository.absolute(file)))
        found = chart;
    }
    return found;
  };
}

/** `first` and `rest` are the steps from the chart's folder to the file. Charts keep text for `tpl` under files/. */
function isPartOfChart(first: string, rest: readonly string[], file: string): boolean {
  if (first === "files") return /\.(ya?ml|json)$/.test(file) && textOrNothing(file).includes("{{");
  return HELM_PARTS.includes(first) || (rest.length === 0 && isValuesFile(first));
}

export function chartField(folder: string, field: string, repository: Repository): Json | undefined {
  return valueAt(repository.parsed(join(folder, CHART_FILE))?.value, [field]);
}

/** The folder of the subchart that Helm calls `name`, which may be an alias. Undefined for one in an archive. */
export function subchartFolder(parent: string, name: string, repository: Repository): string | undefined {
  const dependencies = chartField(parent, "dependencies", repository);
  const aliased = (Array.isArray(dependencies) ? dependencies : []).find((each) => valueAt(each, ["alias"]) === name);
  const charts = join(parent, "charts");
  return (isFolder(charts) ? readdirSync(charts) : [])
    .map((entry) => join(charts, entry))
    .find((folder) => chartField(folder, "name", repository) === (valueAt(aliased, ["name"]) ?? name));
}
