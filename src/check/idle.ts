import { IDLE_RULE, type Notice } from "../model/notice.js";
import type { Rule } from "../model/rule.js";
import type { RuleSet } from "./rule-set.js";

/** What each rule set said at the end of its files. A rule set that checked several groups of files is here several times. */
export type ClosingNotices = { ruleSet: RuleSet; notices: Notice[] }[];

export function closingNotices(ruleSets: readonly RuleSet[]): ClosingNotices {
  return ruleSets.map((ruleSet) => ({ ruleSet, notices: ruleSet.finish?.() ?? [] }));
}

/** The ids of the rules that applied to nothing in each of the rule sets that has them. */
export function idleRules(rules: readonly Rule[], closing: ClosingNotices): string[] {
  const applied = new Set<string>();
  for (const { ruleSet, notices } of closing) {
    const idle = new Set(notices.flatMap(({ code, rule }) => (code === IDLE_RULE ? [rule] : [])));
    for (const { id } of ruleSet.rules) if (!idle.has(id)) applied.add(id);
  }
  return rules.map(({ id }) => id).filter((id) => !applied.has(id));
}
