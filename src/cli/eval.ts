import { type Command, Option } from "commander";
import { evaluateFiles } from "../api/evaluate.js";
import { decodeText } from "../input/decode.js";
import { borrowBytes, STANDARD_INPUT } from "../input/file-system.js";
import { UsageError } from "../model/errors.js";
import { terminalText } from "../model/escape.js";
import { noticeTexts } from "../model/notice.js";
import { declareOptions, type ValuesOf } from "../model/option.js";
import { REPEATED } from "../model/option-types.js";
import { POLICY_OPTIONS } from "../policy/options.js";
import { type EvalFormat, evalFormats } from "./eval-formats.js";
import { addFlags, flagValues } from "./flags.js";
import { printNotices, STDERR, STDOUT, write } from "./streams.js";

interface EvalFlags {
  input?: string;
  stdinInput?: boolean;
  stdin?: boolean;
  parser?: string;
  format: EvalFormat;
  package?: string;
  fail?: boolean;
  failDefined?: boolean;
  strictBuiltinErrors?: boolean;
}

const OPTIONS = {
  ...POLICY_OPTIONS,
  policy: { ...POLICY_OPTIONS.policy, help: "Rego alone, or builtin[:pack]" },
  data: { ...POLICY_OPTIONS.data, help: "Rego, JSON or YAML, or a folder of them" },
  ...declareOptions({
    bundle: { type: REPEATED, short: "b", argument: "path", help: "the same as --data", hidden: true },
    imports: { type: REPEATED, flag: "import", argument: "path", help: "an import for the query; may be repeated" },
  }),
};

/** `opa eval` prints without the `file:line` that conftest adds. */
const PLACE = /^.*?:\d+: ?/;

export function addEvalCommand(program: Command): void {
  const command = program
    .command("eval")
    .description("evaluate a Rego query, printing what opa eval prints")
    .argument("[query]", "such as data.main.deny");
  addFlags(command, OPTIONS)
    .addOption(new Option("--strict-builtin-errors").hideHelp())
    .option("-i, --input <file>", "the input, in any format that `test` reads")
    .addOption(new Option("-I, --stdin-input", "read the input from standard input").conflicts(["input", "stdin"]))
    .option("--stdin", "read the query from standard input")
    .option("--parser <name>", "read the input in this format")
    .addOption(new Option("-f, --format <format>", "the output").choices(Object.keys(evalFormats)).default("json"))
    .option("--package <name>", "evaluate the query within this package")
    .option("--fail", "exit 1 when the query is undefined")
    .addOption(new Option("--fail-defined", "exit 1 when the query is defined").conflicts("fail"))
    .action((query, flags) => printSolutions(query, flags, flagValues(command, OPTIONS)));
}

function printSolutions(
  given: string | undefined,
  flags: EvalFlags,
  { data = [], bundle = [], imports, ...options }: ValuesOf<typeof OPTIONS>,
): void {
  if ((given === undefined) !== Boolean(flags.stdin))
    throw new UsageError("give one query: as an argument, or with --stdin");
  const query = given ?? decodeText(borrowBytes(STANDARD_INPUT, "standard input"));
  if (query.trim() === "") throw new UsageError("the query is empty");
  const solutions = evaluateFiles(
    { query, package: flags.package, imports: imports && [...imports] },
    {
      ...options,
      env: process.env,
      data: [...data, ...bundle],
      showBuiltinErrors: options.showBuiltinErrors || flags.strictBuiltinErrors,
      input: flags.stdinInput ? STANDARD_INPUT : flags.input,
      parser: flags.parser,
      onPrint: (line) => write(STDERR, `${terminalText(line.replace(PLACE, ""))}\n`),
      onNotice: (notice) => printNotices(noticeTexts([notice])),
    },
  );
  write(STDOUT, evalFormats[flags.format](solutions));
  process.exitCode = (solutions.length > 0 ? flags.failDefined : flags.fail) ? 1 : 0;
}
