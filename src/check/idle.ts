import type { Rule } from "../model/rule.js";
import type { RuleSet } from "./rule-set.js";

/** The ids of the rules that applied to nothing in each of the rule sets that has them. */
export function idleRules(rules: readonly Rule[], ruleSets: readonly RuleSet[], unused: readonly string[]): string[] {
  const given = new Map<string | undefined, number>();
  for (const notice of unused) given.set(notice, (given.get(notice) ?? 0) + 1);
  const busy = new Set<string>();
  for (const ruleSet of ruleSets) {
    for (const id of new Set(ruleSet.rules.map((rule) => rule.id))) {
      const notice = ruleSet.idleNotices?.get(id);
      const left = given.get(notice) ?? 0;
      if (left > 0) given.set(notice, left - 1);
      else busy.add(id);
    }
  }
  return rules.map(({ id }) => id).filter((id) => !busy.has(id));
}
