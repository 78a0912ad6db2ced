import type { LineReader } from "./lines.js";
import { firstQuoted } from "./words.js";

export interface Heredoc {
  name: string;
  content: string;
  /** Variables in the content are expanded, which a quoted name prevents. */
  expand: boolean;
  /** This is the offset in the file at which the content starts. */
  offset: number;
}

/** Reads the bodies that an instruction announces. Undefined when one of them never ends. */
export function readHeredocs(instruction: string, reader: LineReader): Heredoc[] | undefined {
  const heredocs: Heredoc[] = [];
  for (const word of instruction.includes("<<") ? shellWords(instruction) : []) {
    const [, dash, written] = /^\d*<<(-?)\s*([^<]*)$/.exec(word) ?? [];
    const name = firstQuoted(written ?? "", "\\", '"').bare;
    if (name === "") continue;
    const body = readBody(reader, name, dash === "-");
    if (body === undefined) return undefined;
    heredocs.push({ name, expand: countQuotes(name) === countQuotes(written as string), ...body });
  }
  return heredocs;
}

/** A lone `<<` takes the next word with it. A line with an open quote has no words, and so no heredocs. */
function shellWords(line: string): string[] {
  const words: string[] = [];
  let joins = false;
  for (let left = line.trim(); left !== ""; ) {
    const { written, end, open } = firstQuoted(left, "\\", '"');
    if (open) return [];
    words.push(joins ? `${words.pop()} ${written}` : written);
    joins = /(?:^|[^<\\])(?:<<)+$/.test(written.slice(-8));
    left = left.slice(Math.max(end, 1)).trimStart();
  }
  return words;
}

function readBody(
  reader: LineReader,
  name: string,
  stripsTabs: boolean,
): Pick<Heredoc, "content" | "offset"> | undefined {
  let content = "";
  let offset: number | undefined;
  for (let line = reader.nextPhysical(); line !== undefined; line = reader.nextPhysical()) {
    offset ??= line.offset;
    const text = stripsTabs ? line.text.replace(/^\t+/, "") : line.text;
    if (text === name) return { content, offset };
    content += `${text}\n`;
  }
  return undefined;
}

function countQuotes(text: string): number {
  return text.replace(/[^"']/g, "").length;
}
