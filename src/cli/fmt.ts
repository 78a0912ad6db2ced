import { closeSync, ftruncateSync, openSync, readFileSync, writeSync } from "node:fs";
import { type Command, Option } from "commander";
import { lazyDependency } from "../assets.js";
import { decodeText } from "../input/decode.js";
import { borrowBytes, STANDARD_INPUT } from "../input/file-system.js";
import { PolicycheckError, UsageError } from "../model/errors.js";
import { COULD_NOT_CHECK } from "../model/exit-code.js";
import { isRego, type PolicyFile, readFiles } from "../policy/files.js";
import { formatRego } from "../policy/format.js";
import { terminalLine } from "../report/escape.js";
import type { RegoVersion } from "../toolchain/protocol.js";
import { applyConftestSettings } from "./conftest-settings.js";
import { writeError } from "./save.js";
import { printError, STDERR, STDOUT, write } from "./streams.js";

const diff = lazyDependency<typeof import("diff")>("diff");

interface FmtFlags {
  check?: boolean;
  diff?: boolean;
  list?: boolean;
  fail?: boolean;
  write?: boolean;
  regoV1?: boolean;
  regoVersion?: RegoVersion;
}

export function addFmtCommand(program: Command): void {
  program
    .command("fmt")
    .description("format Rego files in place, or migrate them to Rego v1")
    .argument("<paths...>", "files and folders, or - to format standard input to standard output")
    .option("--check", "change nothing; list the files that are not formatted, and exit 1 if there are any")
    .option("-d, --diff", "change nothing; print the changes as a patch")
    .option("-l, --list", "change nothing; list the files that are not formatted")
    .option("--fail", "as --check, unless -w is given")
    .addOption(new Option("-w, --write", "rewrite the files, even with --diff or --list").conflicts("check"))
    .option("--rego-v1", "rewrite Rego v0 as v1")
    .addOption(new Option("--rego-version <version>", "default: detected file by file").choices(["v0", "v1"]))
    .hook("preAction", applyConftestSettings)
    .action(fmt);
}

function fmt(paths: string[], flags: FmtFlags): void {
  const files = new Map(paths.flatMap(regoAt).map((file) => [file.path, file]));
  let [changed, failed] = [false, false];
  for (const file of files.values()) {
    try {
      changed = formatFile(file, flags) || changed;
    } catch (error) {
      if (!(error instanceof PolicycheckError)) throw error;
      printError(error.message);
      failed = true;
    }
  }
  process.exitCode = failed ? COULD_NOT_CHECK : Number(changed && Boolean(flags.check || flags.fail));
}

function regoAt(path: string): PolicyFile[] {
  if (path === STANDARD_INPUT) return [{ path, text: decodeText(borrowBytes(path, path)), named: true }];
  const files = readFiles(path, /\.rego$/i, undefined);
  if (files.length === 0) throw new UsageError("this folder holds no .rego files", { file: path });
  if (!files.every(isRego)) throw new UsageError("this is not a .rego file", { file: path });
  return files;
}

/** Says whether the file was not yet formatted. */
function formatFile({ path, text }: PolicyFile, flags: FmtFlags): boolean {
  const formatted = formatRego({ path, text, version: flags.regoVersion }, { migrate: flags.regoV1 });
  const rewrites = flags.write || !(flags.check || flags.diff || flags.list || flags.fail);
  if (path === STANDARD_INPUT && rewrites) {
    write(STDOUT, formatted);
    return formatted !== text;
  }
  if (formatted === text) return false;
  if (rewrites) overwrite(path, formatted);
  if (flags.diff) {
    const options = { context: 3, headerOptions: diff().FILE_HEADERS_ONLY };
    write(STDOUT, diff().createTwoFilesPatch(`a/${path}`, `b/${path}`, text, formatted, undefined, undefined, options));
  } else if (flags.list || !rewrites) write(STDOUT, `${terminalLine(path)}\n`);
  else write(STDERR, `formatted ${terminalLine(path)}\n`);
  return true;
}

/** Keeps the file's owner, links and line ends. It is cut only once written, so a full disk loses nothing. */
function overwrite(path: string, text: string): void {
  try {
    const before = readFileSync(path);
    const descriptor = openSync(path, "r+");
    const fill = (bytes: Buffer): void => {
      for (let at = 0; at < bytes.length; ) at += writeSync(descriptor, bytes, at, bytes.length - at, at);
      ftruncateSync(descriptor, bytes.length);
    };
    try {
      fill(Buffer.from(before.includes("\r") ? text.replaceAll("\n", "\r\n") : text));
    } catch (error) {
      fill(before);
      throw error;
    } finally {
      closeSync(descriptor);
    }
  } catch (error) {
    throw writeError(error, path);
  }
}
