import type { Source } from "../source.js";

export interface Word {
  text: string;
  offset: number;
}

/** An instruction with its continuation lines joined. */
export interface LogicalLine {
  text: string;
  /** The comments since the previous instruction. */
  comments: Word[];
  /** Turns an offset in `text` into one in the file. */
  fileOffset(offset: number): number;
}

/** Go's white space, which has U+0085 and lacks U+FEFF. */
export const IS_SPACE = /[^\S\ufeff]|\x85/;
const DIRECTIVE = /^#\s*(syntax|escape|check)\s*=(.+)$/is;

export function trimmed({ text, offset }: Word): Word {
  let [start, end] = [0, text.length];
  while (start < end && IS_SPACE.test(text.charAt(start))) start++;
  while (end > start && IS_SPACE.test(text.charAt(end - 1))) end--;
  return { text: text.slice(start, end), offset: offset + start };
}

export function rest({ text, offset }: Word, start: number): Word {
  return { text: text.slice(start), offset: offset + start };
}

export class LineReader {
  /** Continues a line and escapes a character; the `escape` directive may make it a backtick. */
  escapeMark = "\\";
  private at = 0;

  constructor(private readonly source: Source) {
    this.readDirectives();
  }

  nextPhysical(): Word | undefined {
    const { text } = this.source;
    if (this.at >= text.length) return undefined;
    const offset = this.at;
    const newline = text.indexOf("\n", offset);
    let end = newline < 0 ? text.length : newline;
    this.at = end + 1;
    while (end > offset && text[end - 1] === "\r") end--;
    return { text: text.slice(offset, end), offset };
  }

  nextLogical(): LogicalLine | undefined {
    let comments: Word[] = [];
    const pieces: Word[] = [];
    for (let line = this.nextPhysical(); line !== undefined; line = this.nextPhysical()) {
      const content = trimmed(line);
      if (content.text.startsWith("#") && pieces.length === 0) {
        // As in conftest, an indented comment keeps its "#", and an empty one drops those above it.
        const { text } = trimmed(rest(line, 1));
        if (text === "") comments = [];
        else comments.push({ text, offset: content.offset });
      }
      if (content.text === "" || content.text.startsWith("#")) continue;
      const piece = pieces.length === 0 ? rest(line, content.offset - line.offset) : line;
      const continuation = this.continuationAt(piece.text);
      pieces.push({ text: piece.text.slice(0, continuation), offset: piece.offset });
      if (continuation === undefined) break;
    }
    if (pieces.length === 0) return undefined;
    return { text: pieces.map(({ text }) => text).join(""), comments, fileOffset: (at) => offsetAmong(pieces, at) };
  }

  private continuationAt(line: string): number | undefined {
    let last = line.length - 1;
    while (line[last] === " " || line[last] === "\t") last--;
    return line[last] === this.escapeMark && line[last - 1] !== this.escapeMark ? last : undefined;
  }

  private readDirectives(): void {
    const seen = new Set<string>();
    for (let line = this.nextPhysical(); line !== undefined; line = this.nextPhysical()) {
      const [, name, value = ""] = DIRECTIVE.exec(line.text.trimStart()) ?? [];
      if (name === undefined) {
        this.at = line.offset;
        return;
      }
      const directive = name.toLowerCase();
      if (seen.has(directive))
        throw this.source.error(`invalid Dockerfile: a second ${directive} directive`, line.offset);
      seen.add(directive);
      if (directive !== "escape") continue;
      this.escapeMark = value.trim();
      if (this.escapeMark !== "\\" && this.escapeMark !== "`") {
        throw this.source.error("invalid Dockerfile: the escape directive takes \\ or `", line.offset);
      }
    }
  }
}

function offsetAmong(pieces: readonly Word[], offset: number): number {
  let remaining = offset;
  for (const piece of pieces) {
    if (remaining < piece.text.length) return piece.offset + remaining;
    remaining -= piece.text.length;
  }
  return (pieces[0] as Word).offset;
}
