import type { Command } from "commander";
import { openFile } from "../domains/domains.js";
import { combine } from "../input/combine.js";
import { readInput } from "../input/read.js";
import { noticeTexts } from "../model/notice.js";
import { renderJson } from "../model/render.js";
import type { Json, JsonObject } from "../model/value.js";
import { applyConftestSettings } from "./conftest-settings.js";
import { printNotices, STDOUT, write } from "./streams.js";

export function addParseCommand(program: Command): void {
  program
    .command("parse")
    .description("print files as policies see them")
    .argument("<files...>", "files, or - for standard input")
    .option("--combine", "print the one input that `test --combine` makes of them")
    .option("--parser <name>", "read every file in this format")
    .hook("preAction", applyConftestSettings)
    .action(parse);
}

function parse(paths: string[], flags: { combine?: boolean; parser?: string }): void {
  const files = [...new Set(paths)].map((path) => openFile(readInput(path, { parser: flags.parser })));
  printNotices(noticeTexts(files.flatMap(({ notices }) => notices)));
  if (flags.combine) {
    write(STDOUT, `${combinedText(combine(files).document.value as JsonObject[])}\n\n`);
    return;
  }
  const [only, second] = files;
  const value = only && !second ? only.value : Object.fromEntries(files.map((file) => [file.path, file.value]));
  write(STDOUT, `${goJson(value, "  ")}\n`);
}

/** conftest sorts every key but these two. */
function combinedText(entries: readonly JsonObject[]): string {
  const texts = entries.map(({ path = null, contents = null }) => {
    const members = `\n"path": ${goJson(path, "\t")},\n"contents": ${goJson(contents, "\t")}`;
    return `\n\t{${members.replaceAll("\n", "\n\t\t")}\n\t}`;
  });
  return texts.length > 0 ? `[${texts.join(",")}\n]` : "[]";
}

function goJson(value: Json, indent: string): string {
  return renderJson(value, indent, { escapeHtml: true });
}
