import { readFileSync } from "node:fs";
import { basename } from "node:path";
import type { Unchecked } from "../../model/account.js";
import { InputError } from "../../model/errors.js";
import { readArchive } from "../../policy/archive.js";
import { renderedFiles } from "../rendered-files.js";
import { RENDER_LIMITS, type RenderContext, type Rendering } from "../rendering.js";
import { EMPTY_CHART, TURNED_OFF } from "./gaps.js";
import { helmFailure, labelOf, manifestsIn, objectsIn, type Release, runHelm } from "./render.js";

const OWN_TEMPLATE = /^templates\/.*\.(ya?ml|json)$/;

/**
 * Renders a chart's archive. Its findings are about the archive, which is the file that people can ignore or replace.
 * Archives are often old releases or other people's, so one that cannot be rendered is unchecked and not an error.
 */
export async function renderPackaged(release: Release, context: RenderContext): Promise<Rendering> {
  const file = context.repository.shown(release.folder);
  try {
    return await rendered(release, file, context);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const next = "correct that, or ignore the archive";
    return { files: [], unchecked: [{ file, code: "packaged-chart", reason: error.reason, next }] };
  }
}

async function rendered(release: Release, file: string, context: RenderContext): Promise<Rendering> {
  const templates = templatesIn(release.folder, file);
  const run = await runHelm(release, context);
  if (run.stderr.includes("library charts are not installable")) return { files: [] };
  if (run.failure) return { files: [], unchecked: [{ file, code: "packaged-chart", ...helmFailure(run) }] };

  const sources = [...manifestsIn(run)]
    .map(([source, texts]) => ({ template: withoutTopFolder(source), values: objectsIn(texts, file) }))
    .filter(({ values }) => values.length > 0);
  const files = sources.flatMap(({ template, values }) =>
    renderedFiles(
      values.map((value) => ({ file, value, written: [], placesOf: () => [{ file }] })),
      { folder: file, label: labelOf(`${file}:${template}`, release, context.repository) },
    ),
  );
  const seen = new Set(sources.map(({ template }) => template));
  const turnedOff = templates
    .filter((template) => !seen.has(template))
    .map((resource): Unchecked => ({ file, resource, ...TURNED_OFF }));
  const unchecked = files.length === 0 && turnedOff.length === 0 ? [{ file, ...EMPTY_CHART }] : [];
  return { files, unchecked, turnedOff };
}

/** The chart's own templates that can give objects. Reading them also holds the archive to the limit on size. */
function templatesIn(archive: string, file: string): string[] {
  try {
    return [...readArchive(readFileSync(archive), RENDER_LIMITS.bytes).keys()]
      .map((name) => (name.startsWith("templates/") ? name : withoutTopFolder(name)))
      .filter((name) => OWN_TEMPLATE.test(name) && !/^[_.]/.test(basename(name)));
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const tooLarge = `the archive unpacks to more than the limit of ${RENDER_LIMITS.bytes / 1024 / 1024} MB`;
    throw new InputError(code === "ERR_BUFFER_TOO_LARGE" ? tooLarge : `the archive is damaged (${message})`, { file });
  }
}

function withoutTopFolder(path: string): string {
  return path.slice(path.indexOf("/") + 1);
}
