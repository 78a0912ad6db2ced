import { join } from "node:path";
import { decodeText } from "../../input/decode.js";
import { borrowBytes } from "../../input/file-system.js";
import { holdsContent } from "../../input/yaml/block.js";
import { memoised } from "../../model/collections.js";
import type { InputFile } from "../../model/document.js";
import type { Location } from "../../model/finding.js";
import type { Json, Path } from "../../model/value.js";
import { isFile, type Repository } from "../repository.js";
import { CHART_FILE, DEFAULT_VALUES, subchartFolder } from "./charts.js";
import { CHANGING_FUNCTION, changingName, placesInChart, type Template, type ValuesLayer } from "./locate.js";
import { outlineTemplate } from "./template-outline.js";

/** The file that some rendered objects come from. */
export interface TemplateOrigin {
  /** The absolute path of the template, or of the Chart.yaml above it if it is in an archive. */
  path: string;
  /** The template and the values files that it reads. */
  written: InputFile[];
  placesOf(rendered: Json, path: Path): Location[];
  /** A name that stays the same between runs, for an object whose own does not. */
  nameOf?(rendered: Json): string | undefined;
}

/** Leads from the names in Helm's `# Source:` lines to the files of a chart. */
export class ChartOrigins {
  readonly #parse = memoised((path) => this.repository.parsed(path));

  constructor(
    private readonly folder: string,
    /** These are absolute, and a later one wins. */
    private readonly valuesFiles: readonly string[],
    private readonly repository: Repository,
  ) {}

  of(source: string): TemplateOrigin {
    const { path, isTemplate, values } = this.resolve(source);
    const file = this.repository.shown(path);
    const written = values.flatMap(({ path: valuesPath }) => this.#parse(valuesPath) ?? []);
    if (!isTemplate) return { path, written, placesOf: () => [{ file, line: 1, column: 1 }] };
    const text = decodeText(borrowBytes(path, file));
    const layers = values.flatMap(({ path: valuesPath, root }): ValuesLayer[] =>
      (this.#parse(valuesPath)?.documents ?? []).map((document) => ({ document, root })),
    );
    let outlined: Template | undefined;
    const template = (): Template => {
      outlined ??= { file, documents: outlineTemplate(text), values: layers };
      return outlined;
    };
    return {
      path,
      written: [templateFile(file, text), ...written],
      placesOf: (rendered, wanted) => placesInChart(template(), rendered, wanted),
      ...(CHANGING_FUNCTION.test(text) && { nameOf: (rendered) => changingName(template(), rendered) }),
    };
  }

  /** `source` starts with the chart's name, as in `shop/charts/db/templates/pod.yaml`. */
  resolve(source: string): { path: string; isTemplate: boolean; values: { path: string; root: Path }[] } {
    let [folder, steps] = [this.folder, source.split("/").slice(1)];
    let values = [...this.valuesFiles.toReversed(), join(folder, DEFAULT_VALUES)].map((path) => ({
      path,
      root: [] as Path,
    }));
    for (; steps[0] === "charts"; steps = steps.slice(2)) {
      const name = steps[1] ?? "";
      const inner = subchartFolder(folder, name, this.repository);
      if (inner === undefined) break;
      folder = inner;
      values = values.map(({ path, root }) => ({ path, root: [...root, name] }));
      values.push({ path: join(folder, DEFAULT_VALUES), root: [] });
    }
    const path = join(folder, ...steps);
    const isTemplate = isFile(path) && this.repository.holds(path);
    return { path: isTemplate ? path : join(folder, CHART_FILE), isTemplate, values };
  }
}

/** A template is not YAML, but its comments and code frames need only its text and where its documents start. */
function templateFile(path: string, text: string): InputFile {
  const starts: number[] = [];
  let isOpen = false;
  for (const [index, line] of text.split("\n").entries()) {
    if (line.startsWith("---")) isOpen = false;
    else if (!isOpen && holdsContent(line)) isOpen = starts.push(index + 1) > 0;
  }
  const documents = starts.map((line) => ({
    file: path,
    format: "yaml",
    value: null,
    locate: () => ({ line, column: 1 }),
  }));
  return { path, value: null, documents, notices: [], text: () => text };
}
