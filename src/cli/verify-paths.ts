import { findConfig, readConfig } from "../config/config.js";
import { PolicyError } from "../errors.js";
import { packsNamed } from "../policy/packs.js";
import type { PolicySet } from "../verify/verify.js";

interface PathFlags {
  policy?: string[] | undefined;
  data?: string[] | undefined;
  config?: string | false | undefined;
}

/** What was named, or else each entry of policycheck.yaml. The packs' own tests run only when asked for. */
export function policySets({ policy, data = [], config }: PathFlags): PolicySet[] {
  const file = policy ? undefined : (config ?? findConfig());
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
