import { findConfig, readConfig } from "../config/config.js";
import { PolicycheckError, PolicyError } from "../model/errors.js";
import { packsNamed } from "../policy/packs.js";
import type { PolicySet } from "../verify/verify.js";

interface PathFlags {
  policy?: string[] | undefined;
  data?: string[] | undefined;
  config?: string | false | undefined;
}

/** What was named, or else each entry of policycheck.yaml. The packs' own tests run only when asked for. */
export function policySets(flags: PathFlags): PolicySet[] {
  const { policy, data = [] } = flags;
  const file = configOf(flags);
  if (!file) return [{ policy, data }];
  const sets = readConfig(file)
    .policies.map((entry) => ({
      policy: (entry.policy ?? []).filter((path) => !packsNamed(path)),
      data: [...(entry.data ?? []), ...data],
    }))
    .filter((set) => set.policy.length > 0);
  if (sets.length === 0) throw new PolicyError("no tests found: this names only built-in packs; use -p", { file });
  return [...new Map(sets.map((set) => [JSON.stringify(set), set])).values()];
}

/** Everything whose change can change the result. */
export function pathsRead(flags: PathFlags): string[] {
  const paths: string[] = [];
  try {
    const file = configOf(flags);
    if (file) paths.push(file);
    for (const { policy = ["policy"], data = [] } of policySets(flags)) paths.push(...policy, ...data);
  } catch (error) {
    // The run reports a broken configuration, and only an edit to that can mend it.
    if (!(error instanceof PolicycheckError)) throw error;
  }
  return paths;
}

function configOf({ policy, config }: PathFlags): string | false | undefined {
  return policy ? undefined : (config ?? findConfig());
}
