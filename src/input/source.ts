import type { Position } from "../model/document.js";
import { InputError } from "../model/errors.js";
import type { Notice } from "../model/notice.js";
import type { Json, Path } from "../model/value.js";

/** What a parser makes of a file. */
export interface Parsed {
  /** The whole file, as `conftest parse` prints it. */
  value: Json;
  /** The file holds only blank lines, comments and separators. */
  blank?: boolean;
  /** The offset in the text of the value at `path`, or of its nearest ancestor whose place is known. */
  offsetOf(path: Path): number;
}

/** A stretch of a text, as offsets. */
export type Span = [start: number, end: number];

/** What the formats that read other files need. */
export interface Surroundings {
  cwd?: string | undefined;
  /** The folder of the file, from which its imports start. Text that is not a file has none, and imports nothing. */
  folder?: string | undefined;
  /** The folders of the .proto files that define textproto messages. */
  protoFileDirs?: readonly string[] | undefined;
}

export type Parser = (source: Source, surroundings?: Surroundings) => Parsed;

const MAX_NOTICES = 20;

/** A file's text, and the means to say where in it something is. */
export class Source {
  readonly notices: Notice[] = [];
  private lineStarts: number[] | undefined;

  constructor(
    readonly file: string,
    readonly text: string,
  ) {}

  positionAt(offset: number): Position {
    const starts = this.lines();
    const low = lastAtMost(starts, offset);
    return { line: low + 1, column: offset - (starts[low] as number) + 1 };
  }

  offsetOfLine(line: number): number {
    return this.lines()[line - 1] ?? this.text.length;
  }

  /** `reason` must not quote the text, which may hold secrets. */
  error(reason: string, offset?: number): InputError {
    return new InputError(reason, { file: this.file, ...(offset === undefined ? {} : this.positionAt(offset)) });
  }

  notice({ code, message }: Pick<Notice, "code" | "message">, offset?: number): void {
    if (this.notices.length >= MAX_NOTICES) return;
    const line = offset === undefined ? undefined : this.positionAt(offset).line;
    this.notices.push({ code, message, file: this.file, line });
  }

  private lines(): number[] {
    if (this.lineStarts === undefined) {
      this.lineStarts = [0];
      for (let at = this.text.indexOf("\n"); at >= 0; at = this.text.indexOf("\n", at + 1)) {
        this.lineStarts.push(at + 1);
      }
    }
    return this.lineStarts;
  }
}

export const DUPLICATE_KEY = {
  code: "duplicate-key",
  message: "this key repeats an earlier one; policies see only the last value",
};

/** The index of the last number that is not above `limit`, or 0. */
export function lastAtMost(sorted: readonly number[], limit: number): number {
  let [low, high] = [0, sorted.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >>> 1;
    if ((sorted[middle] as number) <= limit) low = middle;
    else high = middle - 1;
  }
  return low;
}
