import { readFileSync, statSync } from "node:fs";
import { lazyDependency } from "../assets.js";
import { PolicycheckError, UsageError } from "../model/errors.js";
import { COULD_NOT_CHECK } from "../model/verdict.js";

const childProcess = lazyDependency<typeof import("node:child_process")>("node:child_process");

const SUPERVISED = "POLICYCHECK_SUPERVISED";
/** Without this flag, V8 reserves about 10 GB of addresses for each Wasm memory. Node has it from 20.15. */
const SMALL_WASM_RESERVATION = "--disable-wasm-trap-handler";
/** An input of this size can fill Node's default heap. */
const LARGE_INPUT_BYTES = 64 * 1024 * 1024;
const FORWARDED_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/**
 * Node aborts when its heap is full, and a flag that it starts with cannot be set later. So a run that is short of
 * memory, or has a large input, is done by a child process, and this one reports how that ended.
 * Gives the child's exit code, or undefined when the run needs none.
 */
export async function runSupervised(args: readonly string[]): Promise<number | undefined> {
  if (process.env[SUPERVISED]) return undefined;
  const addressLimit = addressSpaceLimit();
  const hasHeapLimit = /--max[-_]old[-_]space[-_]size/.test([process.env.NODE_OPTIONS, ...process.execArgv].join(" "));
  if (addressLimit === undefined && !hasHeapLimit && !hasLargeInput(args)) return undefined;

  const needsFlag = addressLimit !== undefined && process.allowedNodeEnvironmentFlags.has(SMALL_WASM_RESERVATION);
  const flags = [...process.execArgv, ...(needsFlag ? [SMALL_WASM_RESERVATION] : [])];
  const options = { stdio: "inherit", env: { ...process.env, [SUPERVISED]: "1" } } as const;
  const child = childProcess().spawn(process.execPath, [...flags, ...process.argv.slice(1)], options);
  for (const signal of FORWARDED_SIGNALS) process.on(signal, () => child.kill(signal));
  const [code, signal] = await new Promise<[number | null, NodeJS.Signals | null]>((resolve, reject) => {
    child.once("error", reject).once("exit", (...ending) => resolve(ending));
  });
  if (code !== null && code <= COULD_NOT_CHECK) return code;
  if (FORWARDED_SIGNALS.some((forwarded) => forwarded === signal))
    throw new UsageError(`the run was stopped by ${signal}`);
  const next =
    addressLimit === undefined
      ? "raise it with NODE_OPTIONS=--max-old-space-size=<megabytes>"
      : `raise \`ulimit -v\`, which is ${addressLimit}`;
  const cause =
    signal === "SIGKILL"
      ? "the system killed the run, as it does when memory runs out"
      : `the run needs more memory than Node's limit; ${next}`;
  throw new UsageError(`${cause}, or check fewer files at a time`);
}

/** Memory that cannot be allocated surfaces as many kinds of error, which would pass for bugs. */
export function asMemoryError(error: unknown, description: string): unknown {
  if (
    error instanceof PolicycheckError ||
    !/out of memory|(not|failed to) allocate|allocation failed/i.test(description)
  )
    return error;
  const limit = addressSpaceLimit();
  return new UsageError(
    `the run could not get the memory that it needs${limit ? `; raise \`ulimit -v\`, which is ${limit}` : ""}`,
  );
}

/** The value of `ulimit -v` for people, or undefined when there is no limit. Only Linux enforces one. */
function addressSpaceLimit(): string | undefined {
  if (process.platform !== "linux") return undefined;
  try {
    const bytes = /^Max address space +(\d+)/m.exec(readFileSync("/proc/self/limits", "utf8"))?.[1];
    return bytes && `${Math.round(Number(bytes) / 2 ** 20)} MB`;
  } catch {
    return undefined;
  }
}

/** A hook passes many small files, so only the first few arguments are looked at. */
function hasLargeInput(args: readonly string[]): boolean {
  return args.slice(0, 8).some((arg) => {
    try {
      return (statSync(arg, { throwIfNoEntry: false })?.size ?? 0) > LARGE_INPUT_BYTES;
    } catch {
      return false;
    }
  });
}
