import type { Rule } from "../model/rule.js";
import type { Unused } from "../model/unused.js";
import type { RuleSet } from "./rule-set.js";

/** What each rule set left unused. A rule set that checked several groups of files is here several times. */
export type UnusedByRuleSet = { ruleSet: RuleSet; unused: Unused }[];

export function finishRuleSets(ruleSets: readonly RuleSet[]): UnusedByRuleSet {
  return ruleSets.map((ruleSet) => ({ ruleSet, unused: ruleSet.finish?.() ?? { rules: [], notices: [] } }));
}

/** The ids of the rules that had nothing to check in each of the rule sets that has them. */
export function idleRules(rules: readonly Rule[], finished: UnusedByRuleSet): string[] {
  const applied = new Set<string>();
  for (const { ruleSet, unused } of finished) {
    const idle = new Set(unused.rules);
    for (const { id } of ruleSet.rules) if (!idle.has(id)) applied.add(id);
  }
  return rules.map(({ id }) => id).filter((id) => !applied.has(id));
}
