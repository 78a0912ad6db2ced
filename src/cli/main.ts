import { Command, CommanderError } from "commander";
import { SETTINGS_OPTIONS } from "../api/conftest-settings.js";
import { PolicycheckError } from "../model/errors.js";
import { COULD_NOT_CHECK } from "../model/verdict.js";
import { opaVersion, version } from "../version.js";
import { addFlags } from "./flags.js";
import { acceptGoStyle } from "./go-style-arguments.js";
import { printError, STDERR, STDOUT, write } from "./streams.js";
import { addUnsupportedCommands } from "./unsupported.js";

type AddCommand = (program: Command) => void;

/** A run sets up only the command that it names. */
const COMMANDS: Readonly<Record<string, () => Promise<AddCommand>>> = {
  test: async () => (await import("./test.js")).addTestCommand,
  verify: async () => (await import("./verify.js")).addVerifyCommand,
  eval: async () => (await import("./eval.js")).addEvalCommand,
  fmt: async () => (await import("./fmt.js")).addFmtCommand,
  parse: async () => (await import("./parse.js")).addParseCommand,
  build: async () => (await import("./build.js")).addBuildCommand,
  rules: async () => (await import("./rules.js")).addRulesCommand,
  reformat: async () => (await import("./reformat.js")).addReformatCommand,
  init: async () => (await import("./init.js")).addInitCommand,
};

async function main(args: readonly string[]): Promise<void> {
  const program = new Command("policycheck")
    .description("Check Terraform plans, Kubernetes manifests and Dockerfiles against Rego policies.")
    .version(`policycheck ${version}\nOPA ${opaVersion}`, "--version")
    .configureOutput({ writeOut: (text) => write(STDOUT, text), writeErr: (text) => write(STDERR, text) })
    .exitOverride();
  addFlags(program, SETTINGS_OPTIONS);
  const named = Object.entries(COMMANDS).find(([name]) => name === args[0]);
  for (const load of named ? [named[1]] : Object.values(COMMANDS)) (await load())(program);
  addUnsupportedCommands(program);
  await program.parseAsync(acceptGoStyle(program, args), { from: "user" });
}

/** Even a bug must not look like a verdict, so it too exits 3. */
function fail(error: unknown): void {
  if (error instanceof PolicycheckError) printError(error.message);
  else if (!(error instanceof CommanderError)) printError(`this is a bug in policycheck\n${bugReport(error)}`);
  process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? 0 : COULD_NOT_CHECK;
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
