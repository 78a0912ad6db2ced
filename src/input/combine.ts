import type { Document, InputFile, Origin } from "../model/document.js";
import { compareStrings } from "../model/order.js";
import type { Path } from "../model/value.js";

export interface Combined {
  /** `[{path, contents}, ...]`, one entry for each document, ordered by path. Its own `locate` finds nothing. */
  document: Document;
  /** The document that a path in the combined value leads into. */
  origin(path: Path): Origin | undefined;
}

/** The one input that `--combine` makes of many files. */
export function combine(files: readonly Pick<InputFile, "documents">[]): Combined {
  const documents = files.flatMap((file) => file.documents).sort((a, b) => compareStrings(a.file, b.file));
  const value = documents.map((document) => ({ contents: document.value, path: document.file }));
  return {
    document: { file: "Combined", format: "combined", value, locate: () => undefined },
    origin([index, member, ...path]) {
      const document = typeof index === "number" ? documents[index] : undefined;
      return document && { document, path: member === "contents" ? path : [] };
    },
  };
}
