import type { Command } from "commander";
import { FILE_OPTIONS } from "../api/options.js";
import { PARSE_OPTIONS, parseFiles, renderFolders } from "../api/parse.js";
import { combine } from "../input/combine.js";
import { noticeTexts } from "../model/notice.js";
import type { ValuesOf } from "../model/option.js";
import { renderJson } from "../model/render.js";
import type { Json, JsonObject } from "../model/value.js";
import { NO_RENDERING, RENDER_OPTIONS } from "../sources/sources.js";
import { addFlags, flagsAndSettings } from "./flags.js";
import { printNotices, STDOUT, write } from "./streams.js";

const OPTIONS = {
  combine: { ...FILE_OPTIONS.combine, help: "print the one input that `test --combine` makes of them" },
  parser: FILE_OPTIONS.parser,
  protoFileDirs: PARSE_OPTIONS.protoFileDirs,
  ...RENDER_OPTIONS,
  render: {
    ...RENDER_OPTIONS.render,
    help: "print what these sources make of each folder: terraform, helm or kustomize",
  },
};

export function addParseCommand(program: Command): void {
  const command = program
    .command("parse")
    .description("print files as policies see them")
    .argument("<files...>", "files, - for standard input, or with --render folders");
  addFlags(command, OPTIONS).action((paths) => printFiles(paths, flagsAndSettings(command, OPTIONS)));
}

async function printFiles(paths: string[], flags: ValuesOf<typeof OPTIONS>): Promise<void> {
  const renders = flags.render?.some((name) => name !== NO_RENDERING);
  const files = renders ? await renderFolders(paths, flags) : parseFiles(paths, flags);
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
