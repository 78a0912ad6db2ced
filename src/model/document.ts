import type { Location } from "./finding.js";
import type { Notice } from "./notice.js";
import type { Json, JsonObject, Path } from "./value.js";

/** Lines and columns count from 1. */
export interface Position {
  line: number;
  column: number;
}

/** One value that policies see as `input`. */
export interface Document {
  /** The file's path as reports show it; `-` for standard input. */
  readonly file: string;
  /** The parser's name, such as `yaml` or `dockerfile`. */
  readonly format: string;
  readonly value: Json;
  /** It stands for a file with nothing in it. */
  readonly blank?: boolean | undefined;
  /** For a row of a saved reply from Azure, the reply's key that held the rows. */
  readonly rowOf?: string | undefined;
  readonly rendered?: RenderedFrom | undefined;
  readonly admission?: Admission | undefined;
  /**
   * Where the value at `path` is written (for an object member, its key), or else its nearest ancestor that exists.
   * Positions are worked out on the first call. Undefined for a value that came from no text.
   */
  locate(path: Path): Position | undefined;
}

/** How a document came to the webhook. */
export interface Admission {
  /** The `request` of the AdmissionReview. */
  request: JsonObject;
  /** Why the copy of the cluster's objects is out of date, if it is. */
  outage?: string | undefined;
}

/** What a rendered document was made from. */
export interface RenderedFrom {
  /** The folder of its module, chart or overlay, as reports show it. */
  folder: string;
  /** Names that unit in findings. It starts with the folder. */
  label: string;
  /** The name of its resource in the written file, since rendering may change that. */
  writtenName?: string | undefined;
  /** Where a person would change the value at `path`. A finding shows the first place, and a waiver may be at any. */
  placesOf?(path: Path): Location[];
  /** Whether the user left out a file that the document needs all the same. Findings in such a file are dropped. */
  isIgnored?(file: string): boolean;
  /** The id of a rule that says only what rendering could not know, so that one of its findings stands for all. */
  foldedRule?: string;
}

export interface InputFile {
  readonly path: string;
  /** The whole file, as `conftest parse` prints it. */
  readonly value: Json;
  readonly documents: readonly Document[];
  /** Worth telling the user, but no reason to refuse the file. */
  readonly notices: readonly Notice[];
  /** The documents were fetched only for rules to look up, so it is no gap that none is checked. */
  readonly forLookup?: boolean | undefined;
  /** For rendered documents, the files that they are written in. Those have the comments and the text to show. */
  readonly writtenIn?: readonly InputFile[] | undefined;
  /** The decoded text, for code frames and inline waivers. */
  text(): string;
}

/** Values that came from no text, each as a document. */
export function textlessFile(path: string, values: Json[], format = "json"): InputFile {
  const documents = values.map((value) => ({ file: path, format, value, locate: () => undefined }));
  return { path, value: values, documents, notices: [], text: () => "" };
}

/** The files as people wrote them, each once. */
export function writtenFiles(files: readonly InputFile[]): readonly InputFile[] {
  if (!files.some(({ writtenIn }) => writtenIn)) return files;
  return [...new Map(files.flatMap((file) => file.writtenIn ?? [file]).map((file) => [file.path, file])).values()];
}

/** A part of one document. */
export interface Origin {
  document: Document;
  /** Within that document. */
  path: Path;
}

export function withNotice(file: InputFile, notice: Pick<Notice, "code" | "message" | "line">): InputFile {
  return { ...file, notices: [...file.notices, { ...notice, file: file.path }] };
}
