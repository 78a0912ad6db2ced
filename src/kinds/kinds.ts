import { mergeOptions } from "../model/option.js";
import type { PolicyOptions } from "../policy/options.js";
import { findSources, type PolicySources } from "../policy/sources.js";
import { gatekeeper } from "./gatekeeper/kind.js";
import type { PolicyKind } from "./kind.js";
import { kql } from "./kql/kind.js";
import { rego } from "./rego/kind.js";
import { yamlChecks } from "./yaml-checks/kind.js";

const ENTRIES = [rego, yamlChecks, gatekeeper, kql];

export const KINDS: readonly PolicyKind[] = ENTRIES;

export const KIND_OPTIONS = mergeOptions(ENTRIES.map(({ options }) => options));

/** The policies of every kind at the given paths. */
export function findPolicies(options: PolicyOptions): PolicySources {
  return findSources(
    options,
    KINDS.flatMap(({ extensions }) => extensions),
  );
}
