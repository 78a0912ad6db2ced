import type { RuleSet } from "../check/rule-set.js";
import type { LooksUpObjects } from "../domains/kubernetes/lookups.js";
import { kubeObject } from "../domains/kubernetes/objects.js";
import { type NamedKind, withKinds } from "../domains/kubernetes/rule-kinds.js";
import { REQUEST_PATH } from "../export/entry.js";
import { startsWith } from "../model/path.js";
import type { Rule } from "../model/rule.js";
import { isPackRule } from "../policy/packs.js";
import { portableRulesOf } from "../policy/portable.js";
import { extract } from "../toolchain/portable.js";

/** The kinds that METADATA limits rule definitions to, by `keyOf`. A cluster has many objects that no manifest holds. */
export type Scopes = Map<string, NamedKind[]>;

export function scopesOf(ruleSets: readonly RuleSet[]): Scopes {
  const parts = ruleSets
    .filter(({ domains }) => domains === undefined)
    .flatMap((ruleSet) => portableRulesOf(ruleSet) ?? [])
    // With `combine`, only the kinds that are written down are given. The others need no filter.
    .flatMap((portable) => withKinds(portable, { combine: true }));
  return new Map(parts.flatMap(({ rule, kinds }) => (kinds ? [[keyOf(rule), kinds]] : [])));
}

/** The rule set, without what its definitions report on other kinds than their own. */
export function withScopes(ruleSet: RuleSet, scopes: Scopes): RuleSet {
  if (!ruleSet.rules.some((rule) => scopes.has(keyOf(rule)))) return ruleSet;
  return {
    ...ruleSet,
    check(document, ...others) {
      const object = kubeObject(document.value);
      const fits = ({ kind, group = object?.group }: NamedKind): boolean =>
        group === object?.group && (kind === "*" || kind === object?.kind);
      const isFor = (rule: Rule): boolean => scopes.get(keyOf(rule))?.some(fits) ?? true;
      return ruleSet.check(document, ...others).map((result) => ({
        ...result,
        violations: result.violations.filter(({ rule, definitions = [rule] }) => definitions.some(isFor)),
      }));
    },
  };
}

/** The definitions that read the request, themselves or through other rules, by `keyOf`. */
export function requestReadersOf(ruleSets: readonly RuleSet[]): Set<string> {
  const readers = ruleSets.flatMap((ruleSet) => {
    const portable = portableRulesOf(ruleSet);
    if (!portable) return (ruleSet as LooksUpObjects).userReaders ?? [];
    const parts = portable.parts.filter(({ rule }) => !isPackRule(rule));
    const extracts = extract(
      portable.sources,
      parts.map(({ root }) => ({ ...root, prefix: ["lib"] })),
    );
    const overlaps = ({ path }: { path: string[] }): boolean =>
      startsWith(path, REQUEST_PATH) || startsWith(REQUEST_PATH, path);
    return parts.filter((_, i) => extracts[i]?.reads.some(overlaps)).map(({ rule }) => rule);
  });
  return new Set(readers.map(keyOf));
}

/** The rule set, without what any of these definitions reports. */
export function withoutDefinitions(ruleSet: RuleSet, keys: ReadonlySet<string>): RuleSet {
  const isKept = (rule: Rule): boolean => !keys.has(keyOf(rule));
  return {
    ...ruleSet,
    check: (...given) =>
      ruleSet.check(...given).map((result) => ({
        ...result,
        violations: result.violations.filter(({ rule, definitions = [rule] }) => definitions.every(isKept)),
      })),
  };
}

function keyOf({ id, file, line }: Rule): string {
  return `${id} ${file}:${line}`;
}
