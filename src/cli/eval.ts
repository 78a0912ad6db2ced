import { statSync } from "node:fs";
import { type Command, Option } from "commander";
import { decodeText } from "../input/decode.js";
import { borrowBytes, STANDARD_INPUT } from "../input/file-system.js";
import { formatOfPath } from "../input/formats.js";
import { parseExactly } from "../input/json/exact.js";
import { parseInput } from "../input/read.js";
import { Source } from "../input/source.js";
import { InputError, UsageError } from "../model/errors.js";
import type { Json } from "../model/value.js";
import { isBundlePath } from "../policy/bundle.js";
import { isRego } from "../policy/files.js";
import { hostOf } from "../policy/host.js";
import { packSources } from "../policy/packs.js";
import { runQuery } from "../policy/query.js";
import { findSources } from "../policy/sources.js";
import { terminalText } from "../report/escape.js";
import { type EvalFormat, evalFormats } from "./eval-formats.js";
import { addPolicyFlags, type PolicyFlags, policyOptions, repeated } from "./flags.js";
import { STDERR, STDOUT, write } from "./streams.js";

interface EvalFlags extends PolicyFlags {
  bundle?: string[];
  input?: string;
  stdinInput?: boolean;
  stdin?: boolean;
  parser?: string;
  format: EvalFormat;
  package?: string;
  import?: string[];
  fail?: boolean;
  failDefined?: boolean;
  strictBuiltinErrors?: boolean;
}

/** `opa eval` prints without the `file:line` that conftest adds. */
const PLACE = /^.*?:\d+: ?/;

export function addEvalCommand(program: Command): void {
  const command = program
    .command("eval")
    .description("evaluate a Rego query, printing what opa eval prints")
    .argument("[query]", "such as data.main.deny");
  addPolicyFlags(command)
    .addOption(new Option("-b, --bundle <path>").argParser(repeated).hideHelp())
    .addOption(new Option("--strict-builtin-errors").hideHelp())
    .option("-i, --input <file>", "the input, in any format that `test` reads")
    .addOption(new Option("-I, --stdin-input", "read the input from standard input").conflicts(["input", "stdin"]))
    .option("--stdin", "read the query from standard input")
    .option("--parser <name>", "read the input in this format")
    .addOption(new Option("-f, --format <format>", "the output").choices(Object.keys(evalFormats)).default("json"))
    .option("--package <name>", "evaluate the query within this package")
    .option("--import <path>", "an import for the query; may be repeated", repeated)
    .option("--fail", "exit 1 when the query is undefined")
    .addOption(new Option("--fail-defined", "exit 1 when the query is defined").conflicts("fail"))
    .action(evaluate);
  const descriptions = { policy: "Rego alone, or builtin[:pack]", data: "Rego, JSON or YAML, or a folder of them" };
  for (const option of command.options) {
    option.description = descriptions[option.name() as keyof typeof descriptions] ?? option.description;
  }
}

function evaluate(given: string | undefined, flags: EvalFlags): void {
  if ((given === undefined) !== Boolean(flags.stdin))
    throw new UsageError("give one query: as an argument, or with --stdin");
  const query = given ?? decodeText(borrowBytes(STANDARD_INPUT, "standard input"));
  if (query.trim() === "") throw new UsageError("the query is empty");
  const paths = [...(flags.data ?? []), ...(flags.bundle ?? [])];
  const holdsOnlyRego = (path: string): boolean =>
    !isFolder(path) && (isRego({ path }) || isBundlePath(path, undefined));
  const options = {
    ...policyOptions(flags),
    policy: [...(flags.policy ?? []), ...paths.filter((path) => isFolder(path) || holdsOnlyRego(path))],
    data: paths.filter((path) => !holdsOnlyRego(path)),
    showBuiltinErrors: flags.showBuiltinErrors || flags.strictBuiltinErrors,
  };
  const { rego, packs, stockBundles, data, compile } = findSources(options);
  if (stockBundles[0]) {
    throw new UsageError("a query needs Rego sources, and this bundle holds only Wasm", { file: stockBundles[0].path });
  }
  const sources =
    packs.length > 0 ? [...rego.filter(({ path }) => !path.startsWith("builtin:")), ...packSources(packs)] : rego;
  const solutions = runQuery(
    sources,
    { query, package: flags.package, imports: flags.import },
    {
      ...compile,
      data,
      input: inputOf(flags),
      host: hostOf(options),
      onPrint: (line) => write(STDERR, `${terminalText(line.replace(PLACE, ""))}\n`),
    },
  );
  write(STDOUT, evalFormats[flags.format](solutions));
  process.exitCode = (solutions.length > 0 ? flags.failDefined : flags.fail) ? 1 : 0;
}

function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}

/** JSON keeps its numbers as they are written, as in OPA. Where the name tells nothing, it is tried before YAML. */
function inputOf({ input, stdinInput, parser }: EvalFlags): Json | undefined {
  const path = stdinInput ? STANDARD_INPUT : input;
  if (path === undefined) return undefined;
  const bytes = Buffer.from(borrowBytes(path, path));
  const format = parser ?? formatOfPath(path);
  if (format === undefined || format === "json") {
    try {
      const text = decodeText(bytes);
      return parseExactly(new Source(path, text), text, { numbersAsWritten: true });
    } catch (error) {
      if (format === "json" || !(error instanceof InputError)) throw error;
    }
  }
  return parseInput(bytes, path, { parser: format ?? "yaml", lenient: true }).value;
}
