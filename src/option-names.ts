import { UsageError } from "./model/errors.js";
import type { HostOptions } from "./policy/host.js";
import type { SourceOptions } from "./policy/sources.js";

/** Every option's name. The type checker keeps such a list in step with its interface. */
export type NamesOf<Options> = Record<keyof Options, true>;

export const POLICY_OPTIONS: NamesOf<SourceOptions & HostOptions> = {
  allowNet: true,
  cacheDir: true,
  capabilities: true,
  cwd: true,
  data: true,
  env: true,
  modules: true,
  policy: true,
  regoVersion: true,
  showBuiltinErrors: true,
  strict: true,
  timeout: true,
};

/** JavaScript callers have no types to stop them, and a misspelt `policy` would run other rules and pass. */
export function withKnownNames<Options extends object>(options: Options, names: NoInfer<NamesOf<Options>>): Options {
  if (typeof options !== "object" || options === null || Array.isArray(options))
    throw new UsageError("the options must be an object");
  for (const name of Object.keys(options)) {
    if (!Object.hasOwn(names, name))
      throw new UsageError(`unknown option ${name}; the options are: ${Object.keys(names).sort().join(", ")}`);
  }
  return options;
}
