import { existsSync } from "node:fs";
import { delimiter, isAbsolute, join } from "node:path";
import { InputError } from "../../model/errors.js";
import type { Environment } from "../../policy/options.js";
import { runProgram } from "../../user-program.js";
import type { ProgramContext } from "../source.js";

export interface Reply {
  stdout: string;
  stderr: string;
}

/** Seconds before each retry. Resource Graph renews a user's quota every five. */
const BACKOFF = [1, 2, 4, 8, 16];
const TIMEOUT_MINUTES = 5;
/** A reply is at most 16 MB, before az indents it. */
const MAX_OUTPUT = 256 * 1024 * 1024;
const THROTTLED = /RateLimiting|throttl|Too ?Many ?Requests|(?:status|code|HTTP)\W+429\b|\(429\)/i;
const NOT_INSTALLED =
  "the Azure CLI (az) is not on PATH; install it from https://aka.ms/azure-cli, then run `az login`";
const CAUSES: readonly (readonly [RegExp, string])[] = [
  [
    /requires the extension|'graph' is (misspelled|not in the 'az' command group)/,
    "the Azure CLI lacks its Resource Graph extension; run `az extension add --name resource-graph`",
  ],
  [
    /\baz login\b|AADSTS\d|AuthenticationToken/,
    "the Azure CLI is not logged in, or its login has expired; run `az login`",
  ],
  [
    /AccessDenied|AuthorizationFailed|NoValidSubscriptions/,
    "Azure refused access; check the subscription ids, and that the account has the Reader role",
  ],
];

/** Azure refused to send a page because of its size. */
export class ReplyTooLarge extends InputError {}

/** Runs the user's `az` with no shell, and again while Azure throttles it. */
export async function runAz(args: readonly string[], context: ProgramContext): Promise<Reply> {
  for (let attempt = 0; ; attempt++) {
    const { failure, ...reply } = await runOnce(args, context);
    if (failure === undefined) return reply;
    const said = reply.stderr.replace(/\s+/g, " ").trim().slice(0, 1000) || failure;
    const delay = BACKOFF[attempt];
    if (reply.stderr.includes("ResponsePayloadTooLarge"))
      throw new ReplyTooLarge("one row is over Resource Graph's limit of 16 MB; project fewer columns");
    if (!THROTTLED.test(said)) {
      const cause = CAUSES.find(([pattern]) => pattern.test(reply.stderr))?.[1] ?? "`az graph query` failed";
      throw new InputError(`${cause} (az: ${said})`);
    }
    if (delay === undefined) throw new InputError(`Azure throttled all ${attempt + 1} attempts; try again later`);
    await new Promise((resume) => setTimeout(resume, delay * 1000));
    context.signal?.throwIfAborted();
  }
}

async function runOnce(
  args: readonly string[],
  context: ProgramContext,
): Promise<Reply & { failure: string | undefined }> {
  const [program, ...leading] = process.platform === "win32" ? windowsCommand(context.env) : (["az"] as const);
  const { stdout, stderr, failure } = await runProgram(program, [...leading, ...args], {
    ...context,
    // Without the first of these, az asks whether to install a missing extension, or installs it unasked.
    env: { ...context.env, AZURE_EXTENSION_USE_DYNAMIC_INSTALL: "no", AZURE_CORE_ONLY_SHOW_ERRORS: "false" },
    timeout: TIMEOUT_MINUTES * 60_000,
    mostBytes: MAX_OUTPUT,
  });
  if (failure?.cause === "missing") throw new InputError(NOT_INSTALLED);
  if (failure?.cause === "timeout")
    throw new InputError(`az did not finish its reply within ${TIMEOUT_MINUTES} minutes`);
  return { stdout: stdout.toString(), stderr, failure: failure?.text };
}

/**
 * On Windows az is a batch file, which only cmd.exe can run, and cmd.exe would read a query's `|` as its own.
 * So this starts the Python that the batch file starts.
 */
function windowsCommand(env: Environment): [string, ...string[]] {
  const path = Object.entries(env).find(([name]) => name.toUpperCase() === "PATH")?.[1] ?? "";
  for (const folder of path.replaceAll('"', "").split(delimiter).filter(isAbsolute)) {
    if (existsSync(join(folder, "az.exe"))) return [join(folder, "az.exe")];
    const script = ["az.cmd", "az.bat"].map((name) => join(folder, name)).find(existsSync);
    if (script === undefined) continue;
    const python = [join(folder, "..", "python.exe"), join(folder, "python.exe")].find(existsSync);
    if (python) return [python, "-X", "utf8", "-IBm", "azure.cli"];
    throw new InputError(`${script} has no python.exe beside it; put the Azure CLI's own wbin folder first on PATH`);
  }
  throw new InputError(NOT_INSTALLED);
}
