import type { Rule } from "../model/rule.js";
import type { RuleSet, Unused } from "./rule-set.js";

/** What each rule set left unused. A rule set that checked several groups of files is here several times. */
export type UnusedByRuleSet = { ruleSet: RuleSet; unused: Unused }[];

export function finishRuleSets(ruleSets: readonly RuleSet[]): UnusedByRuleSet {
  return ruleSets.map((ruleSet) => ({ ruleSet, unused: ruleSet.finish?.() ?? { rules: [], notices: [] } }));
}

/** What every thread left unused. */
export function unusedByAll([first, ...others]: readonly Unused[]): Unused {
  const common = <Item>(itemsOf: (unused: Unused) => Item[]): Item[] => {
    const keys = others.map((unused) => new Set(itemsOf(unused).map((item) => JSON.stringify(item))));
    return (first ? itemsOf(first) : []).filter((item) => keys.every((given) => given.has(JSON.stringify(item))));
  };
  return { rules: common(({ rules }) => rules), notices: common(({ notices }) => notices) };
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
