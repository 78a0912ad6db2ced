import type { Host } from "../engine/builtins/builtin.js";
import { parsingBuiltins } from "../input/builtins.js";
import { UsageError } from "../model/errors.js";
import type { PolicyOptions } from "./options.js";

const DEFAULT_TIMEOUT = 60_000;

export function hostOf({ allowNet, env, timeout = DEFAULT_TIMEOUT, cwd, protoFileDirs }: PolicyOptions): Host {
  if (!(timeout >= 0)) throw new UsageError("the timeout must be a number of milliseconds, or 0 for none");
  return { allowNet, env, timeout, builtins: parsingBuiltins({ cwd, protoFileDirs }) };
}
