import { InputError } from "../model/errors.js";
import { type ProgramRun, runProgram } from "../user-program.js";
import { RENDER_LIMITS, TOO_LARGE, TOO_SLOW } from "./rendering.js";
import type { ProgramContext } from "./source.js";

/** Runs the user's renderer for the unit in `folder`, and throws an `InputError` if it goes past a limit. */
export async function runRenderer(
  program: string,
  args: readonly string[],
  folder: string,
  { env, cwd, signal }: ProgramContext,
): Promise<ProgramRun> {
  const limits = { timeout: RENDER_LIMITS.seconds * 1000, mostBytes: RENDER_LIMITS.bytes };
  const run = await runProgram(program, args, { env, cwd, signal, ...limits });
  if (run.failure?.cause === "timeout") throw new InputError(TOO_SLOW, { file: folder });
  if (run.stdout.length >= RENDER_LIMITS.bytes) throw new InputError(TOO_LARGE, { file: folder });
  return run;
}

/** What a Go program gave as its error, on one line, without the warnings before it or the advice after it. */
export function errorOf({ stderr, failure }: ProgramRun): string {
  const error = /^error: (.*?)(?:\n\n|(?![\s\S]))/ims.exec(stderr)?.[1] ?? stderr;
  return error.trim().replace(/\s*\n\s*/g, " ") || `it ${failure?.text}`;
}
