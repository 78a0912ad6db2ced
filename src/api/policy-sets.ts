import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { PolicyError } from "../model/errors.js";
import type { PolicyOptions } from "../policy/options.js";
import { packsNamed } from "../policy/packs.js";
import { DEFAULT_FOLDER } from "../policy/sources.js";
import { configOf, entriesOf, optionsOfEntry } from "./config.js";
import type { CheckOptions } from "./options.js";

/** Policies and data that are loaded and tested together. */
export interface PolicySet {
  policy: readonly string[];
  data: readonly string[];
}

/** What was named, or else each entry of policycheck.yaml, or else ./policy. The packs' own tests run only when named. */
export function policySets(options: PolicyOptions & Pick<CheckOptions, "config">): PolicySet[] {
  const { policy, modules, cwd, data = [] } = options;
  if (policy || modules) return [{ policy: (policy ?? []).map(withoutEllipsis), data }];
  const config = configOf(options);
  const sets = entriesOf(config, options)
    .map((entry) => optionsOfEntry(entry, { data }))
    .map((entry) => ({ policy: (entry.policy ?? []).filter((path) => !packsNamed(path)), data: entry.data ?? [] }))
    .filter((set) => set.policy.length > 0);
  if (sets.length > 0) return [...new Map(sets.map((set) => [JSON.stringify(set), set])).values()];
  if (existsSync(resolve(cwd ?? "", DEFAULT_FOLDER))) return [{ policy: [DEFAULT_FOLDER], data }];
  if (config) throw new PolicyError("no tests found: this names only built-in packs; use -p", { file: config.file });
  throw new PolicyError(`no tests found: there is no ./${DEFAULT_FOLDER} folder; name the policies with -p`);
}

/** gator's `dir/...` is plain `dir` here, since folders are always searched in depth. */
function withoutEllipsis(path: string): string {
  return path === "..." ? "." : path.replace(/(?<=.)[/\\]\.\.\.$/, "");
}
