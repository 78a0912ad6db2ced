import { type Command, Option } from "commander";
import { type FormattedFile, formatFiles } from "../api/format.js";
import { lazyDependency } from "../assets.js";
import { STANDARD_INPUT } from "../input/file-system.js";
import { PolicycheckError } from "../model/errors.js";
import { terminalLine } from "../model/escape.js";
import type { ValuesOf } from "../model/option.js";
import { COULD_NOT_CHECK } from "../model/verdict.js";
import { SOURCE_OPTIONS } from "../policy/options.js";
import { addFlags, flagsAndSettings } from "./flags.js";
import { printError, STDERR, STDOUT, write } from "./streams.js";

const diff = lazyDependency<typeof import("diff")>("diff");

interface FmtFlags {
  check?: boolean;
  diff?: boolean;
  list?: boolean;
  fail?: boolean;
  write?: boolean;
  regoV1?: boolean;
}

const OPTIONS = { regoVersion: SOURCE_OPTIONS.regoVersion };

export function addFmtCommand(program: Command): void {
  const command = program
    .command("fmt")
    .description("format Rego files in place, or migrate them to Rego v1")
    .argument("<paths...>", "files and folders, or - to format standard input to standard output")
    .option("--check", "change nothing; list the files that are not formatted, and exit 1 if there are any")
    .option("-d, --diff", "change nothing; print the changes as a patch")
    .option("-l, --list", "change nothing; list the files that are not formatted")
    .option("--fail", "as --check, unless -w is given")
    .addOption(new Option("-w, --write", "rewrite the files, even with --diff or --list").conflicts("check"))
    .option("--rego-v1", "rewrite Rego v0 as v1");
  addFlags(command, OPTIONS).action((paths, flags) => fmt(paths, flags, flagsAndSettings(command, OPTIONS)));
}

function fmt(paths: string[], flags: FmtFlags, { regoVersion }: ValuesOf<typeof OPTIONS>): void {
  const rewrites = flags.write || !(flags.check || flags.diff || flags.list || flags.fail);
  let [changed, failed] = [false, false];
  for (const file of formatFiles(paths, { regoVersion, migrate: flags.regoV1, write: rewrites })) {
    if (file instanceof PolicycheckError) {
      printError(file.message);
      failed = true;
    } else {
      printChange(file, flags, rewrites);
      changed ||= file.formatted !== file.text;
    }
  }
  process.exitCode = failed ? COULD_NOT_CHECK : Number(changed && Boolean(flags.check || flags.fail));
}

function printChange({ path, text, formatted }: FormattedFile, flags: FmtFlags, rewrites: boolean): void {
  if (path === STANDARD_INPUT && rewrites) write(STDOUT, formatted);
  else if (formatted === text) return;
  else if (flags.diff) {
    const options = { context: 3, headerOptions: diff().FILE_HEADERS_ONLY };
    write(STDOUT, diff().createTwoFilesPatch(`a/${path}`, `b/${path}`, text, formatted, undefined, undefined, options));
  } else if (flags.list || !rewrites) write(STDOUT, `${terminalLine(path)}\n`);
  else write(STDERR, `formatted ${terminalLine(path)}\n`);
}
