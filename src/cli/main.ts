import { Command, CommanderError } from "commander";
import { SETTINGS_OPTIONS } from "../api/conftest-settings.js";
import { PolicycheckError } from "../model/errors.js";
import { checkErrorOf } from "../model/report.js";
import { COULD_NOT_CHECK } from "../model/verdict.js";
import { opaVersion, version } from "../version.js";
import { addBuildCommand } from "./build.js";
import { addEvalCommand } from "./eval.js";
import { addExportCommand } from "./export.js";
import { addFlags, flagValues } from "./flags.js";
import { addFmtCommand } from "./fmt.js";
import { acceptGoStyle } from "./go-style-arguments.js";
import { addInitCommand } from "./init.js";
import { OUTPUT_FLAGS, writeFailure } from "./output.js";
import { addParseCommand } from "./parse.js";
import { addPullCommand } from "./pull.js";
import { addPushCommand } from "./push.js";
import { addReformatCommand } from "./reformat.js";
import { addRulesCommand } from "./rules.js";
import { addServeCommand } from "./serve.js";
import { printError, STDERR, STDOUT, write } from "./streams.js";
import { asMemoryError, runSupervised } from "./supervisor.js";
import { addTestCommand } from "./test.js";
import { addUnsupportedCommands } from "./unsupported.js";
import { addVerifyCommand } from "./verify.js";

/** `args` is given when the run is known to be of this command. */
type AddCommand = (program: Command, args?: readonly string[]) => void;

/** Each is behind a function, since the build sets up a module only when one of its names is read. */
const COMMANDS: Readonly<Record<string, () => AddCommand>> = {
  test: () => addTestCommand,
  verify: () => addVerifyCommand,
  eval: () => addEvalCommand,
  fmt: () => addFmtCommand,
  parse: () => addParseCommand,
  build: () => addBuildCommand,
  export: () => addExportCommand,
  pull: () => addPullCommand,
  push: () => addPushCommand,
  rules: () => addRulesCommand,
  reformat: () => addReformatCommand,
  serve: () => addServeCommand,
  init: () => addInitCommand,
};

/** The commands that take `-o` for reports. */
const REPORTING = ["test", "verify", "reformat"];

async function main(args: readonly string[]): Promise<void> {
  const program = new Command("policycheck")
    .description("Check Terraform plans, Kubernetes manifests and Dockerfiles against Rego policies.")
    .version(`policycheck ${version}\nOPA ${opaVersion}`, "--version")
    .configureOutput({ writeOut: (text) => write(STDOUT, text), writeErr: (text) => write(STDERR, text) })
    .exitOverride();
  addFlags(program, SETTINGS_OPTIONS);
  const named = Object.entries(COMMANDS).find(([name]) => name === args[0]);
  for (const load of named ? [named[1]] : Object.values(COMMANDS)) load()(program, named && args);
  addUnsupportedCommands(program);
  program.hook("preAction", async (_, command) => {
    const code = await runSupervised(command.args);
    if (code !== undefined) process.exit(code);
  });
  const given = acceptGoStyle(program, args);
  try {
    await program.parseAsync(given, { from: "user" });
  } catch (thrown) {
    const error = asMemoryError(thrown, bugReport(thrown));
    const command = program.commands.find((each) => each.name() === given[0]);
    if (command && REPORTING.includes(command.name()) && !isRequestedExit(error)) reportFailure(command, error);
    throw error;
  }
}

function reportFailure(command: Command, error: unknown): void {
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
