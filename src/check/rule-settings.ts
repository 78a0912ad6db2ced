import { groupBy, shortList } from "../model/collections.js";
import type { Level } from "../model/finding.js";
import type { Notice } from "../model/notice.js";
import { type Rule, type Severity, severities } from "../model/rule.js";
import type { RuleSet, Violation } from "./rule-set.js";
import { matchesWildcards } from "./wildcards.js";

/** `false` is how YAML reads a bare `off`. */
export type RuleSetting = "off" | false | "dryrun" | "warn" | "fail" | Severity;

export const RULE_SETTINGS: readonly RuleSetting[] = ["off", false, "dryrun", "warn", "fail", ...severities];

export interface RuleSettings {
  /** By rule id, in which `*` stands for any text. */
  rules?: Readonly<Record<string, RuleSetting>> | undefined;
  /** Failures of a lower severity become warnings. */
  failOn?: Severity | undefined;
}

/** The rule sets as the settings want them, and the ids of the rules that those turned off. */
export function withRuleSettings(
  ruleSets: readonly RuleSet[],
  { rules = {}, failOn }: RuleSettings,
): { ruleSets: RuleSet[]; off: string[] } {
  if (failOn === undefined && Object.keys(rules).length === 0) return { ruleSets: [...ruleSets], off: [] };
  const settings = new Map<string, RuleSetting | undefined>();
  const settingOf = ({ id }: Rule): RuleSetting | undefined => {
    if (!settings.has(id)) settings.set(id, settingFor(id, rules));
    return settings.get(id);
  };
  const isOn = (rule: Rule): boolean => settingOf(rule) !== "off" && settingOf(rule) !== false;
  const rated = (rule: Rule): Rule => {
    const severity = severities.find((each) => each === settingOf(rule));
    return severity ? { ...rule, severity } : rule;
  };
  const adjusted = (violation: Violation): Violation => {
    const rule = rated(violation.rule);
    return { ...violation, rule, level: levelOf(violation.level, rule, settingOf(rule), failOn) };
  };

  const all = ruleSets.flatMap((ruleSet) => ruleSet.rules);
  const off = new Set(all.filter((rule) => !isOn(rule)).map(({ id }) => id));
  // A namespace whose rules are all off gives no result, so that no file counts as checked by it.
  const namespaces = [...groupBy(all, ({ namespace }) => namespace)];
  const silent = new Set(namespaces.filter(([, own]) => !own.some(isOn)).map(([namespace]) => namespace));
  const adjustedSet = (ruleSet: RuleSet): RuleSet => ({
    ...ruleSet,
    rules: ruleSet.rules.filter(isOn).map(rated),
    check: (...given) =>
      ruleSet
        .check(...given)
        .filter(({ namespace }) => !silent.has(namespace))
        .map((result) => ({ ...result, violations: result.violations.filter(({ rule }) => isOn(rule)).map(adjusted) })),
    finish() {
      const { rules: idle = [], notices = [] } = ruleSet.finish?.() ?? {};
      return { rules: idle, notices: notices.filter(({ rule }) => rule === undefined || !off.has(rule)) };
    },
  });
  const running = ruleSets.filter((ruleSet) => ruleSet.rules.length === 0 || ruleSet.rules.some(isOn));
  return { ruleSets: running.map(adjustedSet), off: [...off] };
}

/** The level of a rule's findings under the settings. */
export function settledLevel(rule: Rule, level: Level, { rules = {}, failOn }: RuleSettings): Level {
  const setting = settingFor(rule.id, rules);
  const severity = severities.find((each) => each === setting) ?? rule.severity;
  return levelOf(level, { ...rule, severity }, setting, failOn);
}

export function offNotices(off: readonly string[]): Notice[] {
  return off.length > 0 ? [{ code: "rules-off", message: `turned off under rules: ${shortList(off)}` }] : [];
}

/** Names the settings that match none of the ids. */
export function unusedSettingNotices({ rules = {} }: RuleSettings, ids: ReadonlySet<string>): Notice[] {
  return Object.keys(rules)
    .filter((pattern) => !ids.has(pattern) && ![...ids].some((id) => matchesWildcards(pattern, id)))
    .map((pattern) => ({ code: "unused-setting", message: `${pattern} under rules matches no rule` }));
}

/** The id itself wins, then the pattern with the most literal text, and of two such the later. */
function settingFor(id: string, rules: Readonly<Record<string, RuleSetting>>): RuleSetting | undefined {
  if (Object.hasOwn(rules, id)) return rules[id];
  const literalLength = (pattern: string): number => pattern.replaceAll("*", "").length;
  const patterns = Object.keys(rules).filter((pattern) => matchesWildcards(pattern, id));
  const best = patterns.sort((a, b) => literalLength(a) - literalLength(b)).at(-1);
  return best === undefined ? undefined : rules[best];
}

/** Nothing says that a rule without a severity is minor, so `failOn` leaves it alone. */
function levelOf(
  level: Level,
  { severity }: Rule,
  setting: RuleSetting | undefined,
  failOn: Severity | undefined,
): Level {
  if (level === "exception") return level;
  if (setting === "dryrun") return setting;
  if (setting === "warn" || setting === "fail") return setting === "warn" ? "warning" : "failure";
  const isMinor = severity && failOn && severities.indexOf(severity) > severities.indexOf(failOn);
  return level === "failure" && isMinor ? "warning" : level;
}
