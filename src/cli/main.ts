import { Command, CommanderError } from "commander";
import { SETTINGS_OPTIONS } from "../api/conftest-settings.js";
import { PolicycheckError } from "../model/errors.js";
import { checkErrorOf } from "../model/report.js";
import { COULD_NOT_CHECK } from "../model/verdict.js";
import { opaVersion, version } from "../version.js";
import { addBuildCommand } from "./build.js";
import { addEvalCommand } from "./eval.js";
import { addExportCommand } from "./export.js";
import { addFlags, type CommandLine, flagValues } from "./flags.js";
import { addFmtCommand } from "./fmt.js";
import { acceptGoStyle } from "./go-style-arguments.js";
import { addInitCommand } from "./init.js";
import { OUTPUT_FLAGS, writeFailure } from "./output.js";
import { addParseCommand } from "./parse.js";
import { readPlainArguments } from "./plain-arguments.js";
import { addPullCommand } from "./pull.js";
import { addPushCommand } from "./push.js";
import { addReformatCommand } from "./reformat.js";
import { addRulesCommand } from "./rules.js";
import { addServeCommand } from "./serve.js";
import { printError, STDERR, STDOUT, write } from "./streams.js";
import { asMemoryError, runSupervised } from "./supervisor.js";
import { addTestCommand, runTest, TEST_FLAGS } from "./test.js";
import { addUnsupportedCommands } from "./unsupported.js";
import { addVerifyCommand } from "./verify.js";

const COMMANDS: Readonly<Record<string, (program: Command) => void>> = {
  test: addTestCommand,
  verify: addVerifyCommand,
  eval: addEvalCommand,
  fmt: addFmtCommand,
  parse: addParseCommand,
  build: addBuildCommand,
  export: addExportCommand,
  pull: addPullCommand,
  push: addPushCommand,
  rules: addRulesCommand,
  reformat: addReformatCommand,
  serve: addServeCommand,
  init: addInitCommand,
};

/** The commands that take `-o` for reports. */
const REPORTING = ["test", "verify", "reformat"];

async function main(args: readonly string[]): Promise<void> {
  const plain = args[0] === "test" ? readPlainArguments(args.slice(1), TEST_FLAGS) : undefined;
  if (plain) return reportingFailure(plain, () => superviseIfNeeded(plain).then(() => runTest(plain)));
  const program = programFor(args[0]);
  const given = acceptGoStyle(program, args);
  const command = program.commands.find((each) => each.name() === given[0] && REPORTING.includes(each.name()));
  return reportingFailure(command, () => program.parseAsync(given, { from: "user" }));
}

/** The program has only the command that `first` names, or all of them if it names none. */
function programFor(first: string | undefined): Command {
  const program = new Command("policycheck")
    .description("Check Terraform plans, Kubernetes manifests and Dockerfiles against Rego policies.")
    .version(`policycheck ${version}\nOPA ${opaVersion}`, "--version")
    .configureOutput({ writeOut: (text) => write(STDOUT, text), writeErr: (text) => write(STDERR, text) })
    .exitOverride();
  addFlags(program, SETTINGS_OPTIONS);
  const named = Object.entries(COMMANDS).find(([name]) => name === first);
  for (const add of named ? [named[1]] : Object.values(COMMANDS)) add(program);
  addUnsupportedCommands(program);
  return program.hook("preAction", (_, command) => superviseIfNeeded(command));
}

async function superviseIfNeeded({ args }: CommandLine): Promise<void> {
  const code = await runSupervised(args);
  if (code !== undefined) process.exit(code);
}

/** `command` is undefined for one that writes no reports. */
async function reportingFailure(command: CommandLine | undefined, run: () => Promise<unknown>): Promise<void> {
  try {
    await run();
  } catch (thrown) {
    const error = asMemoryError(thrown, bugReport(thrown));
    if (command && !isRequestedExit(error)) reportFailure(command, error);
    throw error;
  }
}

function reportFailure(command: CommandLine, error: unknown): void {
  const message =
    error instanceof CommanderError ? error.message.replace(/^error: /, "") : `this is a bug in policycheck: ${error}`;
  writeFailure(
    flagValues(command, OUTPUT_FLAGS),
    error instanceof PolicycheckError ? checkErrorOf(error) : { message },
    command.args,
  );
}

/** commander ends `--help` and `--version` by throwing. */
function isRequestedExit(error: unknown): boolean {
  return error instanceof CommanderError && error.exitCode === 0;
}

/** Even a bug must not look like a verdict, so it too exits 3. */
function fail(error: unknown): void {
  if (error instanceof PolicycheckError) printError(error.message);
  else if (!(error instanceof CommanderError)) printError(`this is a bug in policycheck\n${bugReport(error)}`);
  process.exitCode = isRequestedExit(error) ? 0 : COULD_NOT_CHECK;
}

function bugReport(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  return error.cause === undefined ? `${error.stack}` : `${error.stack}\n${bugReport(error.cause)}`;
}

/**
 * Left to end by itself, Node waits for V8's background compiles, and Node 20 can deadlock there.
 * Everything has been written by now, except to a Windows console.
 */
function exitNow(): void {
  if (process.platform !== "win32") process.exit();
}

process.on("uncaughtException", (error) => {
  fail(error);
  process.exit();
});
main(process.argv.slice(2)).catch(fail).then(exitNow);
