import type { Host } from "../engine/builtins/builtin.js";
import { parsingBuiltins } from "../input/builtins.js";
import { UsageError } from "../model/errors.js";

export interface HostOptions {
  /** Hosts that `http.send` and `net.lookup_ip_addr` may reach. None by default. */
  allowNet?: readonly string[] | undefined;
  /** What `opa.runtime().env` holds. Empty by default. */
  env?: Readonly<Record<string, string | undefined>> | undefined;
  /** The most milliseconds that one document or test may take; 0 for no limit. */
  timeout?: number | undefined;
  cwd?: string | undefined;
}

const DEFAULT_TIMEOUT = 60_000;

export function hostOf({ allowNet, env, timeout = DEFAULT_TIMEOUT, cwd }: HostOptions): Host {
  if (!(timeout >= 0)) throw new UsageError("the timeout must be a number of milliseconds, or 0 for none");
  return { allowNet, env, timeout, builtins: parsingBuiltins({ cwd }) };
}
