import type { JsonObject, Path } from "../../model/value.js";
import type { Parsed, Source } from "../source.js";
import { type Heredoc, readHeredocs } from "./heredocs.js";
import { type Instruction, readInstruction } from "./instructions.js";
import { LineReader, type LogicalLine, trimmed, type Word } from "./lines.js";

const TAKES_HEREDOCS = /^(?:add|copy|run)$/i;

interface Entry {
  value: JsonObject;
  offsetOf(path: Path): number;
}

/** conftest's list of instructions and comments, inside one more list so that it stays a single document. */
export function parseDockerfile(source: Source): Parsed {
  const reader = new LineReader(source);
  const entries: Entry[] = [];
  let stages = 0;
  for (let line = reader.nextLogical(); line !== undefined; line = reader.nextLogical()) {
    const start = line.fileOffset(0);
    const fail = (reason: string): never => {
      throw source.error(`invalid Dockerfile: ${reason}`, start);
    };
    const instruction = readInstruction(trimmed({ text: line.text, offset: 0 }), {
      escapeMark: reader.escapeMark,
      fail,
    });
    const hasBodies = !instruction.json && TAKES_HEREDOCS.test(instruction.trigger ?? instruction.name.text);
    const heredocs = hasBodies ? (readHeredocs(line.text, reader) ?? fail("a heredoc never ends")) : [];
    if (instruction.name.text.toLowerCase() === "from") stages++;
    const stage = Math.max(stages - 1, 0);
    for (const comment of line.comments) entries.push(commentEntry(comment, stage));
    entries.push(instructionEntry(line, instruction, heredocs, stage));
  }
  if (entries.length === 0) throw source.error("invalid Dockerfile: it has no instructions");
  const first = entries.find(({ value }) => value.Cmd !== "comment") as Entry;
  return {
    value: [entries.map(({ value }) => value)],
    offsetOf: ([, index, ...path]) => entries[index as number]?.offsetOf(path) ?? first.offsetOf([]),
  };
}

function commentEntry({ text, offset }: Word, stage: number): Entry {
  return {
    value: { Cmd: "comment", Flags: null, JSON: false, Stage: stage, SubCmd: "", Value: [text] },
    offsetOf: () => offset,
  };
}

function instructionEntry(line: LogicalLine, instruction: Instruction, heredocs: Heredoc[], stage: number): Entry {
  const { name, flags, words } = instruction;
  const value: JsonObject = {
    Cmd: name.text.toLowerCase(),
    Flags: flags?.map(({ text }) => text) ?? null,
    JSON: instruction.json ?? false,
    Stage: stage,
    SubCmd: instruction.trigger ?? "",
    Value: words.length === 0 ? null : words.map(({ text }) => text),
  };
  if (heredocs.length > 0) {
    value.Heredocs = heredocs.map(({ content, expand, name }) => ({ Content: content, Expand: expand, Name: name }));
  }

  function offsetOf([field, index, member]: Path): number {
    const heredoc = field === "Heredocs" && member === "Content" ? heredocs[index as number] : undefined;
    const word = (field === "Value" ? words : field === "Flags" ? flags : undefined)?.[index as number];
    return heredoc?.offset ?? line.fileOffset(word?.offset ?? name.offset);
  }
  return { value, offsetOf };
}
