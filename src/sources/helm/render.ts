import { parseInput } from "../../input/read.js";
import { walkFolder } from "../../input/walk.js";
import { groupBy } from "../../model/collections.js";
import type { InputFile } from "../../model/document.js";
import { InputError } from "../../model/errors.js";
import type { Json } from "../../model/value.js";
import type { ProgramRun } from "../../user-program.js";
import { errorOf, runRenderer } from "../render-program.js";
import { renderedFiles } from "../rendered-files.js";
import type { RenderContext } from "../rendering.js";
import type { Repository } from "../repository.js";
import { ChartOrigins } from "./origins.js";

/** One way to install a chart. Its paths are absolute. */
export interface Release {
  /** The chart's folder, or its archive. */
  folder: string;
  values: readonly string[];
  name?: string | undefined;
  namespace?: string | undefined;
}

/** A values.schema.json may refer to any URL or file, which Helm would fetch. Helm before 3.16 lacks the flag. */
const SKIP_SCHEMA = "--skip-schema-validation";
const SOURCE_LINE = /^---\r?\n# Source: (.*?)\r?\n/m;
const OR_IGNORE = "or ignore the chart";

/** Renders a chart's folder. One that cannot be rendered throws one `InputError`. */
export async function renderChart(release: Release, context: RenderContext): Promise<InputFile[]> {
  const { repository } = context;
  const folder = repository.shown(release.folder);
  refuseOutsideLinks(release, context);
  const origins = new ChartOrigins(release.folder, release.values, repository);
  const run = await runHelm(release, context);
  if (run.failure) throw errorInChart(run, folder, (source) => repository.shown(origins.resolve(source).path));

  const objects = [...manifestsIn(run)].flatMap(([source, texts]) => {
    const { path, written, placesOf, nameOf } = origins.of(source);
    const file = repository.shown(path);
    return objectsIn(repository.isIgnored(path) ? [] : texts, file).map((value) => ({
      file,
      value,
      written,
      writtenName: nameOf?.(value),
      placesOf: placesOf.bind(null, value),
    }));
  });
  return renderedFiles(objects, { folder, label: labelOf(folder, release, repository) });
}

export async function runHelm(release: Release, context: RenderContext): Promise<ProgramRun> {
  const [args, folder] = [argumentsOf(release), context.repository.shown(release.folder)];
  const run = await runRenderer("helm", ["template", SKIP_SCHEMA, ...args], folder, context);
  const lacksFlag = run.stderr.includes(`unknown flag: ${SKIP_SCHEMA}`);
  return lacksFlag ? runRenderer("helm", ["template", ...args], folder, context) : run;
}

/** What Helm printed, by the name in its `# Source:` line. */
export function manifestsIn({ stdout }: ProgramRun): Map<string, { text: string }[]> {
  const parts = stdout.toString().split(SOURCE_LINE);
  const manifests = parts.flatMap((text, i) => (i % 2 === 0 ? [{ source: parts[i - 1] ?? "", text }] : []));
  return groupBy(manifests, ({ source }) => source);
}

export function labelOf(chart: string, release: Release, repository: Repository): string {
  const values = release.values.map((path) => repository.shown(path));
  return values.length > 0 ? `${chart} with ${values.join(" and ")}` : chart;
}

/** A line of what Helm printed is no line of the template. */
export function objectsIn(manifests: readonly { text: string }[], file: string): Json[] {
  try {
    return manifests
      .flatMap(({ text }) => parseInput(text, file, { parser: "yaml", lenient: true }).documents)
      .filter(({ blank, value }) => !blank && value !== null)
      .map(({ value }) => value);
  } catch (error) {
    throw error instanceof InputError ? new InputError(`in what this renders: ${error.reason}`, { file }) : error;
  }
}

/** The namespace is always given, since Helm would otherwise take it from the user's kubeconfig. */
function argumentsOf({ folder, values, name = "release-name", namespace = "default" }: Release): string[] {
  // Helm reads each --values as a line of CSV.
  const files = values.map((path) => `--values="${path.replaceAll('"', '""')}"`);
  return [`--namespace=${namespace}`, ...files, "--", name, folder];
}

/** Helm follows links, and a template can print any file of its chart. */
function refuseOutsideLinks({ folder }: Release, { repository }: RenderContext): void {
  const link = walkFolder(folder).links.find(({ target }) => !repository.holds(target));
  if (link === undefined) return;
  const reason = `this link leads out of the repository, so helm was not run on its chart; copy the file, ${OR_IGNORE}`;
  throw new InputError(reason, { file: repository.shown(link.path) });
}

/** Why a run of Helm failed, and what to do about it. */
export function helmFailure(run: ProgramRun): { reason: string; next: string } {
  if (run.failure?.cause === "missing")
    return { reason: "this chart needs helm, which is not on the PATH", next: `install helm, ${OR_IGNORE}` };
  const error = errorOf(run);
  const missing = /missing in charts\/ directory: (.*)/.exec(error)?.[1];
  if (missing)
    return {
      reason: `the chart lacks its dependencies (${missing})`,
      next: `run \`helm dependency build\`, ${OR_IGNORE}`,
    };
  const next = /parse error|Chart\.yaml|values\.yaml/.test(error) ? "correct it" : "give it values with --values";
  return { reason: `helm cannot render the chart: ${error}`, next: `${next}, ${OR_IGNORE}` };
}

function errorInChart(run: ProgramRun, folder: string, fileOf: (source: string) => string): InputError {
  const { reason, next } = helmFailure(run);
  const [, source, line] = /([^\s(]+\/templates\/[^\s:)]+)(?::(\d+))?/.exec(reason) ?? [];
  const file = source === undefined ? folder : fileOf(source);
  const isInTemplate = line && file.includes("templates/");
  return new InputError(`${reason}; ${next}`, { file, line: isInTemplate ? Number(line) : undefined });
}
