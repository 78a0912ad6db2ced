import { readdirSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { isPackagedChart } from "../../domains/kubernetes/packaged-chart.js";
import { isArchiveName } from "../../input/formats.js";
import { foldersUpFrom } from "../../input/project.js";
import { memoised } from "../../model/collections.js";
import { type Json, valueAt } from "../../model/value.js";
import { isFile, isFolder, type Repository, textOrNothing } from "../repository.js";

export const CHART_FILE = "Chart.yaml";
export const DEFAULT_VALUES = "values.yaml";

/** The files and folders of a chart that only Helm reads. Anything else beside them is checked as it is. */
const HELM_PARTS = ["templates", CHART_FILE, "requirements.yaml", "values.schema.json"];
const VALUES_FILE = /(^|[-_.])values([-_.].*)?\.ya?ml$/;

const VALUES_FOLDER = /^(values|envs?|environments?)$/;

/** Whether an absolute file holds values for a chart: by its name beside the chart's own, or by its folder. */
export function isValuesFile(chart: string, file: string): boolean {
  const [first = "", ...rest] = relative(chart, file).split(sep);
  if (rest.length === 0) return VALUES_FILE.test(first);
  return VALUES_FOLDER.test(first) && /\.ya?ml$/.test(file) && !/\bapiVersion\b/.test(textOrNothing(file));
}

/** Gives the absolute folder or archive of the outermost chart that a file is part of, since a subchart renders with its parent. */
export function chartFinder(repository: Repository): (file: string) => string | undefined {
  const isChart = memoised((folder) => isFile(join(folder, CHART_FILE)));
  const chartsAbove = memoised((folder) => foldersUpFrom(repository.absolute(folder)).filter(isChart));
  return (file) => {
    const isPackaged = isArchiveName(file) && isPackagedChart(repository.absolute(file));
    let found = isPackaged ? repository.absolute(file) : undefined;
    for (const chart of chartsAbove(dirname(file))) {
      const [first = "", ...rest] = relative(chart, found ?? repository.absolute(file)).split(sep);
      if (found ? first === "charts" && rest.length === 1 : isPartOfChart(chart, first, repository.absolute(file)))
        found = chart;
    }
    return found;
  };
}

/** `first` is the first step from the chart's folder to the file. Charts keep text for `tpl` under files/. */
function isPartOfChart(chart: string, first: string, file: string): boolean {
  if (first === "files") return /\.(ya?ml|json)$/.test(file) && textOrNothing(file).includes("{{");
  return HELM_PARTS.includes(first) || isValuesFile(chart, file);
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
