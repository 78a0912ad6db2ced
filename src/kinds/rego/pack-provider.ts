import { PolicyError } from "../../model/errors.js";
import { isObject, type JsonObject } from "../../model/value.js";
import { isChosen, isPackNamespace, KUBERNETES_SETTINGS_RULE, packSources } from "../../policy/packs.js";
import type { PortableRules } from "../../policy/portable.js";
import { shippedProgram } from "../../policy/program.js";
import { type Namespace, reportingTarget } from "../../policy/reporting.js";
import type { Provider, RuleContext } from "../kind.js";
import { packRules } from "./pack-rules.js";
import { portableRego } from "./portable.js";
import { regoRules } from "./rules.js";

/** The rules of the chosen packs. All the packs are one program, so that any choice of them is already compiled. */
export function packProvider(chosen: readonly string[], given: RuleContext): Provider {
  // The packs ship compiled one way, whatever is asked of the user's own policies.
  const compile = { cacheDir: given.compile.cacheDir, crossCheck: given.compile.crossCheck };
  const program = shippedProgram("packs.program", packSources, reportingTarget, compile);
  const all = program.facts.catalogue.filter(({ name }) => isPackNamespace(name));
  const packs = all.map((pack) => withChosenRules(pack, chosen)).filter(({ rules }) => rules.length > 0);
  if (packs.length === 0) throw new PolicyError(`builtin:${chosen[0]} has no rules: the pack came in a later release`);
  const leftOut = all
    .flatMap(({ rules }) => rules.flatMap(({ parts }) => parts))
    .flatMap(({ rule }) => (isChosen(rule, chosen) ? [] : [rule.id]));
  const context = { ...given, compile, data: packData(given.data, leftOut) };
  return {
    available: packs.map(({ name }) => ({ name, hasRules: true, besideMain: true })),
    select(names) {
      const selected = packs.filter(({ name }) => names.has(name));
      const rules = packRules(new Map(selected.map((pack) => [pack.name, regoRules(program, [pack], context)])));
      return { ...rules, portable: () => portablePack(names, context.data) };
    },
  };
}

/** Only one pack is for a cluster, and its rule about settings is about the data, not about objects. */
function portablePack(names: ReadonlySet<string>, data: JsonObject): PortableRules {
  const all = portableRego(packSources(["kubernetes"]), names, data);
  return { ...all, parts: all.parts.filter(({ rule }) => rule.id !== KUBERNETES_SETTINGS_RULE) };
}

function withChosenRules(pack: Namespace, chosen: readonly string[]): Namespace {
  const rules = pack.rules.map((reporting) => {
    const parts = reporting.parts.filter(({ rule }) => isChosen(rule, chosen));
    return { ...reporting, parts, count: parts.length };
  });
  return { ...pack, rules: rules.filter(({ count }) => count > 0) };
}

/**
 * The packs read only their settings. They are told of any other key beside those, which is likely a misplaced one,
 * and of the rules that do not run, so that no rule warns on their behalf.
 */
function packData(data: JsonObject, leftOut: string[]): JsonObject {
  const { policycheck = {} } = data;
  const { settings, ...others } = isObject(policycheck) ? policycheck : { settings: policycheck };
  const facts = { unknown_keys: Object.keys(others), left_out: Object.fromEntries(leftOut.map((id) => [id, true])) };
  return { policycheck: { ...(settings !== undefined && { settings }), ...facts } };
}
