import { readdirSync } from "node:fs";
import { join } from "node:path";
import { concealValue } from "../check/secrets/conceal.js";
import { openFile } from "../domains/domains.js";
import { parseInput, readInput } from "../input/read.js";
import { uncheckedNotices } from "../model/account.js";
import { type InputFile, textlessFile } from "../model/document.js";
import { InputError } from "../model/errors.js";
import { declareOptions, type ValuesOf, validOptions } from "../model/option.js";
import { TEXT } from "../model/option-types.js";
import { type Plain, toPlain } from "../model/plain.js";
import { POLICY_OPTIONS } from "../policy/options.js";
import { isFolder, Repository } from "../sources/repository.js";
import { RENDERING_SOURCES } from "../sources/sources.js";
import { type CheckOptions, FILE_OPTIONS } from "./options.js";
import type { RenderOptions } from "./units.js";

export const PARSE_OPTIONS = {
  parser: FILE_OPTIONS.parser,
  protoFileDirs: POLICY_OPTIONS.protoFileDirs,
  ...declareOptions({
    name: { type: TEXT, help: "the file name that findings show; for text, it also tells the format" },
  }),
};

/** A file's contents as `policycheck parse` prints them. */
export function parse(text: string | Uint8Array, options: ValuesOf<typeof PARSE_OPTIONS> = {}): Plain {
  const { name = "-", ...reading } = validOptions(PARSE_OPTIONS, options);
  return toPlain(openFile(parseInput(text, name, reading)).value);
}

/** What the sources in `render` make of each folder, with secrets masked. */
export async function renderFolders(folders: readonly string[], options: RenderOptions): Promise<InputFile[]> {
  const repository = new Repository(undefined, folders);
  const context = {
    env: process.env,
    cwd: undefined,
    signal: undefined,
    repository,
    named: new Set<string>(),
    allowNet: [],
    planSource: undefined,
  };
  const rendered: InputFile[] = [];
  for (const folder of new Set(folders)) {
    if (!isFolder(folder)) throw new InputError("with --render, this must be a folder", { file: folder });
    const files = readdirSync(folder).map((name) => join(folder, name));
    const sources = RENDERING_SOURCES.filter(({ name }) => options.render?.includes(name));
    const [unit] = sources.flatMap(({ units }) => units(files, options, context));
    if (!unit) throw new InputError(`there is nothing here that --render ${options.render} renders`, { file: folder });
    const { files: made, unchecked = [], leftOut = [] } = await unit.render([]);
    const messages = uncheckedNotices(unchecked);
    if (made.length === 0 && leftOut.length > 0) throw new InputError(messages.join("\n"));
    const [only, ...others] = made.flatMap(({ documents }) => documents.map(({ value }) => value));
    const value = concealValue(only === undefined ? [] : others.length > 0 ? [only, ...others] : only);
    const notices = messages.map((message) => ({ code: "not-rendered", message }));
    rendered.push({ ...textlessFile(folder, [value].flat()), value, notices });
  }
  return rendered;
}

export function parseFiles(
  paths: readonly string[],
  { parser, protoFileDirs }: Pick<CheckOptions, "parser" | "protoFileDirs">,
): InputFile[] {
  return [...new Set(paths)].map((path) => openFile(readInput(path, { parser, protoFileDirs })));
}
