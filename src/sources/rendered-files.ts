import { groupBy } from "../model/collections.js";
import type { Document, InputFile, RenderedFrom } from "../model/document.js";
import type { Json } from "../model/value.js";

/** A rendered manifest, and how to get from it to what a person wrote. */
export interface RenderedObject extends Pick<RenderedFrom, "writtenName">, Required<Pick<RenderedFrom, "placesOf">> {
  /** The template or base that it comes from, as reports show it. */
  file: string;
  value: Json;
  /** Every file that has a part in it. */
  written: readonly InputFile[];
}

/** Puts objects under the files that they come from, so that results, path waivers and baselines go by those files. */
export function renderedFiles(
  objects: readonly RenderedObject[],
  unit: Pick<RenderedFrom, "folder" | "label">,
): InputFile[] {
  return [...groupBy(objects, ({ file }) => file)].map(([file, own]) => {
    const documents = own.map(
      ({ value, placesOf, writtenName }): Document => ({
        file,
        format: "yaml",
        value,
        rendered: { ...unit, placesOf, writtenName },
        locate(path) {
          const { line, column = 1 } = placesOf(path).find((place) => place.file === file) ?? {};
          return line === undefined ? undefined : { line, column };
        },
      }),
    );
    const writtenIn = [...new Set(own.flatMap(({ written }) => written))];
    return { path: file, value: own.map(({ value }) => value), documents, notices: [], text: () => "", writtenIn };
  });
}
