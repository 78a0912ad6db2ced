import type { Command } from "commander";
import { renderJson } from "../engine/render.js";
import { combine } from "../input/combine.js";
import { readInput } from "../input/read.js";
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
  const files = [...new Set(paths)].map((path) => readInput(path, { parser: flags.parser }));
  printNotices(files.flatMap(({ notices }) => notices));
  const escapeHtml = true;
  if (flags.combine) {
    write(STDOUT, `${renderJson(combine(files).document.value, "\t", { escapeHtml })}\n\n`);
    return;
  }
  const [only, second] = files;
  const value = only && !second ? only.value : Object.fromEntries(files.map((file) => [file.path, file.value]));
  write(STDOUT, `${renderJson(value, "  ", { escapeHtml })}\n`);
}
