import { type Command, Option } from "commander";
import { COULD_NOT_CHECK, exitCode } from "../check/exit-code.js";
import { loadChecker } from "../check/load.js";
import { checkPaths } from "../check/run.js";
import type { InputFile } from "../input/document.js";
import { showsLines } from "../report/formats.js";
import { applyConftestSettings } from "./conftest-settings.js";
import { addPolicyFlags, commaList, type PolicyFlags, policyOptions } from "./flags.js";
import { addOutputFlags, type OutputFlags, outputsOf, writeReport } from "./output.js";
import { progressLine } from "./progress.js";
import { noDownloads } from "./unsupported.js";

interface TestFlags extends PolicyFlags, OutputFlags {
  namespace?: string[];
  allNamespaces?: boolean;
  combine?: boolean;
  failOnWarn?: boolean;
  fail: boolean;
  ignore?: string;
  parser?: string;
  stdinFilename?: string;
  update?: string[];
}

export function addTestCommand(program: Command): void {
  const command = program
    .command("test")
    .description("check files against policies")
    .argument("[paths...]", "files, folders, globs, or - for standard input (default: .)");
  addPolicyFlags(command)
    .option(
      "-n, --namespace <name>",
      "a package to run; may hold * (default: main, or without it every package)",
      commaList,
    )
    .option("--all-namespaces", "run every package")
    .option("--combine", "give policies all the documents as one input")
    .option("--ignore <regex>", "leave out paths that match")
    .option("--parser <name>", "read every file in this format")
    .option("--stdin-filename <name>", "the name to report standard input under")
    .option("--fail-on-warn", "exit 1 for warnings, and 2 for failures")
    .option("--no-fail", "exit 0 despite failures; what cannot be checked still exits 3")
    .option("--suppress-exceptions", "leave exceptions out of the output")
    .addOption(new Option("-u, --update <url>").argParser(commaList).hideHelp())
    .addOption(new Option("--tls").hideHelp());
  addOutputFlags(command).hook("preAction", applyConftestSettings).action(test);
}

async function test(paths: string[], flags: TestFlags): Promise<void> {
  if (flags.update) throw noDownloads("--update");
  const outputs = outputsOf(flags);
  const { namespace: namespaces, allNamespaces, combine, ignore, parser, stdinFilename } = flags;
  const checker = loadChecker({ ...policyOptions(flags), namespaces, allNamespaces });

  const progress = progressLine();
  const framed = outputs.some(({ format }) => format === "pretty");
  const files = new Map<string, InputFile["text"]>();
  const report = await checkPaths(checker, paths.length > 0 ? paths : ["."], {
    combine,
    ignore,
    parser,
    stdinFilename,
    locate: outputs.some(({ format }) => showsLines(format)),
    onProgress: progress.update,
    onFile: framed ? (file) => files.set(file.path, file.text) : undefined,
  }).finally(progress.clear);

  const code = exitCode(report, flags);
  writeReport(report, outputs, flags, code === 0, { sourceText: (file) => files.get(file)?.() });
  process.exitCode = flags.fail || code === COULD_NOT_CHECK ? code : 0;
}
