import type { RuleSet } from "../check/rule-set.js";
import { kubeObject } from "../domains/kubernetes/objects.js";
import { type NamedKind, withKinds } from "../domains/kubernetes/rule-kinds.js";
import type { Rule } from "../model/rule.js";
import { portableRulesOf } from "../policy/portable.js";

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

function keyOf({ id, file, line }: Rule): string {
  return `${id} ${file}:${line}`;
}
