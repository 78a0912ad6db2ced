import { parseInput } from "../../input/read.js";
import { walkFolder } from "../../input/walk.js";
import { groupBy } from "../../model/collections.js";
import type { Document, InputFile } from "../../model/document.js";
import { InputError } from "../../model/errors.js";
import type { ProgramRun } from "../../user-program.js";
import { errorOf, runRenderer } from "../render-program.js";
import { renderedFiles } from "../rendered-files.js";
import type { RenderContext } from "../rendering.js";
import { ChartOrigins } from "./origins.js";

/** One way to install a chart. Its paths are absolute. */
export interface Release {
  folder: string;
  values: readonly string[];
  name?: string | undefined;
  namespace?: string | undefined;
}

/** A values.schema.json may refer to any URL or file, which Helm would fetch. Helm before 3.16 lacks the flag. */
const SKIP_SCHEMA = "--skip-schema-validation";
const SOURCE_LINE = /^---\r?\n# Source: (.*?)\r?\n/m;
const OR_IGNORE = "or ignore the chart";

/** Runs `helm template`. A chart that cannot be rendered throws one `InputError`. */
export async function renderChart(release: Release, context: RenderContext): Promise<InputFile[]> {
  const { repository } = context;
  const folder = repository.shown(release.folder);
  refuseOutsideLinks(release, context);
  const origins = new ChartOrigins(release.folder, release.values, repository);
  const args = argumentsOf(release);
  let run = await runRenderer("helm", ["template", SKIP_SCHEMA, ...args], folder, context);
  if (run.stderr.includes(`unknown flag: ${SKIP_SCHEMA}`))
    run = await runRenderer("helm", ["template", ...args], folder, context);
  if (run.failure) throw failureOf(run, folder, (source) => repository.shown(origins.resolve(source).path));

  const parts = run.stdout.toString().split(SOURCE_LINE);
  const manifests = parts.flatMap((text, i) => (i % 2 === 0 ? [{ source: parts[i - 1] ?? "", text }] : []));
  const values = release.values.map((path) => repository.shown(path));
  const label = [folder, ...(values.length > 0 ? ["with", values.join(" and ")] : [])].join(" ");
  const objects = [...groupBy(manifests, ({ source }) => source)].flatMap(([source, texts]) => {
    const { path, written, placesOf, nameOf } = origins.of(source);
    const file = repository.shown(path);
    return (repository.isIgnored(path) ? [] : texts)
      .flatMap(({ text }) => documentsIn(text, file))
      .filter(({ blank, value }) => !blank && value !== null)
      .map(({ value }) => ({
        file,
        value,
        written,
        writtenName: nameOf?.(value),
        placesOf: placesOf.bind(null, value),
      }));
  });
  return renderedFiles(objects, { folder, label });
}

/** A line of what Helm printed is no line of the template. */
function documentsIn(text: string, file: string): readonly Document[] {
  try {
    return parseInput(text, file, { parser: "yaml", lenient: true }).documents;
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

function failureOf(run: ProgramRun, folder: string, fileOf: (source: string) => string): InputError {
  const refuse = (reason: string): InputError => new InputError(reason, { file: folder });
  if (run.failure?.cause === "missing")
    return refuse(`this chart needs helm, which is not on the PATH; install helm, ${OR_IGNORE}`);
  const error = errorOf(run);
  const missing = /missing in charts\/ directory: (.*)/.exec(error)?.[1];
  if (missing)
    return refuse(`the chart lacks its dependencies (${missing}); run \`helm dependency build\`, ${OR_IGNORE}`);
  const next = /parse error|Chart\.yaml|values\.yaml/.test(error) ? "correct it" : "give it values with --values";
  const reason = `helm cannot render the chart: ${error}; ${next}, ${OR_IGNORE}`;
  const [, source, line] = /([^\s(]+\/templates\/[^\s:)]+)(?::(\d+))?/.exec(error) ?? [];
  if (source === undefined) return refuse(reason);
  const file = fileOf(source);
  return new InputError(reason, { file, line: line && file.includes("templates/") ? Number(line) : undefined });
}
