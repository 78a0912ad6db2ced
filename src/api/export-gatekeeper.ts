// This is a bundle of its own, so that other commands do not load it.
import type { RuleSet } from "../check/rule-set.js";
import { offNotices, settledLevel } from "../check/rule-settings.js";
import { manifestsOf } from "../export/manifests.js";
import type { GatekeeperExportOptions } from "../export/options.js";
import { type ExportedRule, type ExportLog, exportedRules } from "../export/rules.js";
import { groupBy, shortList } from "../model/collections.js";
import { textlessFile } from "../model/document.js";
import { joinProblems, PolicyError, UsageError, withPlace } from "../model/errors.js";
import { noticeTexts } from "../model/notice.js";
import { isPackRule, KUBERNETES_SETTINGS_RULE } from "../policy/packs.js";
import { portableRulesOf } from "../policy/portable.js";
import { type Config, configOf, entriesOf, optionsOfEntry, type PolicyEntry } from "./config.js";
import { entryLoader } from "./entry-loader.js";
import type { Checker } from "./load.js";
import type { CheckOptions } from "./options.js";

export { PolicycheckError } from "../model/errors.js";

/** ConstraintTemplates and constraints, as YAML, that enforce in a cluster what the policies check in files. */
export function exportGatekeeper(
  given: CheckOptions,
  own: GatekeeperExportOptions,
): { text: string; notices: string[] } {
  const config = configOf(given);
  const options = { ...config?.options, ...given };
  const log: ExportLog = { notices: [...(config?.notices ?? [])], obstacles: [] };
  const load = entryLoader(options);
  const all = entriesForCluster(config, options, log).flatMap((entry) =>
    rulesOf(load(entry), optionsOfEntry(entry, options), log),
  );
  const [first, ...more] = new Map(log.obstacles.map((each) => [withPlace(each.message, each), each])).values();
  if (first) {
    const fix = "to export the other rules, choose packages with -n, or turn these off under rules in a configuration";
    throw new PolicyError(joinProblems(first, [...more, { message: fix }]), first);
  }
  // Several entries may name one policy.
  const rules = [
    ...new Map(all.map((rule) => [JSON.stringify([rule.id, rule.path, rule.level, rule.libs]), rule])).values(),
  ];
  if (rules.length === 0)
    throw new PolicyError(
      ["there is no rule for Kubernetes objects to export", ...noticeTexts(log.notices)].join("\n"),
    );
  const waived = new Set(
    config?.waivers?.entries.map(({ rule }) => rule).filter((id) => rules.some((rule) => rule.id === id)),
  );
  if (waived.size > 0) {
    const message = `waivers are not exported, so Gatekeeper will also report what they excuse: ${shortList([...waived])}`;
    log.notices.push({ code: "waivers-left-out", message, file: config?.file });
  }
  return { text: manifestsOf(rules, own, log.notices), notices: noticeTexts(log.notices) };
}

/** As under `--cluster`, these are the entries that name no `files`. */
function entriesForCluster(config: Config | undefined, options: CheckOptions, { notices }: ExportLog): PolicyEntry[] {
  const all = entriesOf(config, options);
  const entries = all.filter(({ files }) => !files);
  if (entries.length === 0)
    throw new UsageError("every entry of policies is for some files only; choose policies with -p", {
      file: config?.file,
    });
  for (const { place } of all.filter(({ files }) => files))
    notices.push({
      ...place,
      code: "entry-left-out",
      message: "this entry is for some files only, so it is not exported",
    });
  return entries;
}

function rulesOf(checker: Checker, options: CheckOptions, log: ExportLog): ExportedRule[] {
  log.notices.push(...checker.notices, ...offNotices(checker.off));
  const [stock] = checker.origin.sources.stockBundles;
  if (stock)
    throw new PolicyError("this bundle is already compiled, and has no sources to export", { file: stock.path });
  return checker.ruleSets.flatMap((ruleSet) => {
    const portable = portableRulesOf(ruleSet);
    const included = new Set([KUBERNETES_SETTINGS_RULE, ...(portable?.parts.map(({ rule }) => rule.id) ?? [])]);
    for (const [namespace] of groupBy(
      ruleSet.rules.filter(({ id }) => !included.has(id)),
      (rule) => rule.namespace,
    )) {
      const reason = "clusterNeeds" in ruleSet ? "Gatekeeper takes them as they are" : "they are not for Kubernetes";
      log.notices.push({ code: "rule-left-out", message: `the rules in ${namespace} are left out: ${reason}` });
    }
    if (!portable) return [];
    refuseBadPackSettings(ruleSet);
    const parts = portable.parts.map((part) =>
      options.combine && !isPackRule(part.rule) && !part.scopeTypes
        ? { ...part, needsCombine: part.needsCombine ?? true }
        : part,
    );
    return exportedRules({ ...portable, parts }, ({ rule, level }) => settledLevel(rule, level, options), log);
  });
}

/** On files a bad setting is a finding. In a cluster that finding would deny every request. */
function refuseBadPackSettings(ruleSet: RuleSet): void {
  if (!ruleSet.rules.some(({ id }) => id === KUBERNETES_SETTINGS_RULE)) return;
  const { documents } = textlessFile("settings", [{ apiVersion: "v1", kind: "Namespace" }]);
  const problems = documents
    .flatMap((document) => ruleSet.check(document, { errors: [], notices: [], unchecked: [] }))
    .flatMap(({ violations }) => violations.filter(({ rule }) => rule.id === KUBERNETES_SETTINGS_RULE));
  if (problems.length > 0) throw new PolicyError(problems.map(({ message }) => message).join("\n"));
}
