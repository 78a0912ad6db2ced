import type { RuleSet } from "../check/rule-set.js";
import { offNotices, unusedSettingNotices } from "../check/rule-settings.js";
import { hasExpired, type WaiverList } from "../check/waivers/waiver.js";
import { type LooksUpObjects, type Lookup, WEBHOOK_SOURCE } from "../domains/kubernetes/lookups.js";
import { PolicyError, UsageError } from "../model/errors.js";
import type { Notice } from "../model/notice.js";
import { optionsIn } from "../model/option.js";
import { portableRulesOf } from "../policy/portable.js";
import { DEFAULT_FOLDER } from "../policy/sources.js";
import { requestReadersOf, type Scopes, scopesOf } from "./admission-scopes.js";
import { CONFIG_NAMES, type Config, configOf, entriesOf, optionsOfEntry, type PolicyEntry } from "./config.js";
import { SETTINGS_FILES, settingsFileOf, withConftestSettings } from "./conftest-settings.js";
import { entryLoader } from "./entry-loader.js";
import type { Checker } from "./load.js";
import { CHECK_OPTIONS, type CheckOptions } from "./options.js";
import { ADMISSION_OPTIONS, type AdmissionOptions, requestTimeout, type ServeOptions } from "./serve-options.js";

/** All that the webhook enforces. */
export interface AdmissionPolicies {
  checkers: Checker[];
  waivers: WaiverList | undefined;
  scopes: Scopes;
  requestReaders: Set<string>;
  lookups: Lookup[];
  ruleIds: string[];
  notices: Notice[];
  configFile: string | undefined;
  settingsFile: string | undefined;
}

/** Reads the configuration and compiles the policies. As in an audit, the entries that name no `files` apply. */
export function loadAdmissionPolicies(given: AdmissionOptions & Pick<ServeOptions, "cluster">): AdmissionPolicies {
  const settingNotices: Notice[] = [];
  const asked = withSettings(given, settingNotices);
  const config = configOf(asked);
  const options = { ...optionsOf(config, asked), timeout: requestTimeout(given) };
  const all = entriesOf(config, options);
  const entries = all.filter(({ files }) => !files);
  if (entries.length === 0)
    throw new UsageError("every entry of policies is for some files only; choose policies with -p", {
      file: config?.file,
    });
  const combining = entries.find((entry) => optionsOfEntry(entry, options).combine);
  if (combining) throw new UsageError("the webhook sees one object at a time, so it cannot combine", combining.place);

  const checkers = [...new Set(entries.map(entryLoader(options, WEBHOOK_SOURCE)))];
  if (given.cluster === false && checkers.some(lacksInventory))
    throw new UsageError("constraints look up objects or Namespaces, so --no-cluster needs --inventory");
  const ruleSets = checkers.flatMap((checker) => checker.ruleSets);
  const ruleIds = [...new Set(ruleSets.filter(canAdmit).flatMap(({ rules }) => rules.map(({ id }) => id)))];
  if (ruleIds.length === 0) throw new PolicyError("none of the rules can check a Kubernetes object");
  const known = new Set(checkers.flatMap(({ rules, off }) => [...rules.map(({ id }) => id), ...off]));
  const notices = [
    ...settingNotices,
    ...checkers.flatMap((checker) => checker.notices),
    ...offNotices(checkers.flatMap(({ off }) => off)),
    ...unusedSettingNotices(options, known),
    ...all.filter(({ files }) => files).map(fileEntryNotice),
    ...ruleSets.filter((ruleSet) => !canAdmit(ruleSet)).map(unfitNotice),
    ...ruleSets.filter(canAdmit).flatMap(combiningNotices),
    ...waiverNotices(config?.waivers, new Set(ruleIds)),
  ];
  const lookups = ruleSets.flatMap((ruleSet) => (ruleSet as LooksUpObjects).lookups ?? []);
  return {
    checkers,
    waivers: config?.waivers,
    scopes: scopesOf(ruleSets),
    requestReaders: requestReadersOf(ruleSets.filter(canAdmit)),
    lookups,
    ruleIds,
    notices,
    configFile: config?.file,
    settingsFile: settingsFileOf(given),
  };
}

function lacksInventory({ ruleSets, origin }: Checker): boolean {
  return !origin.options.inventory?.length && ruleSets.some((ruleSet) => (ruleSet as LooksUpObjects).lookups?.length);
}

export function canAdmit({ combines, sourceNeeded, domains }: RuleSet): boolean {
  return combines !== "always" && !sourceNeeded && (domains?.includes("kubernetes") ?? true);
}

/** The files and folders that the policies come from. It never throws, since a running server polls it. */
export function policyPathsOf(given: AdmissionOptions): string[] {
  let config: Config | undefined;
  let asked = given;
  try {
    asked = withSettings(given);
    config = configOf(asked);
  } catch {
    // Loading reports what is wrong with the configuration, which is among the paths.
  }
  const options = optionsOf(config, asked);
  // A remote policy changes only with the lock file, so its copy in the cache is not searched for or hashed here.
  const paths = entriesOf(config && { ...config, remote: { ...config.remote, addresses: [] } }, options)
    .map((entry) => optionsOfEntry(entry, options))
    .flatMap(({ policy = [DEFAULT_FOLDER], data = [], inventory = [] }) => [...policy, ...data, ...inventory]);
  return [
    ...paths,
    ...new Set([...CONFIG_NAMES, given.config, ...SETTINGS_FILES, settingsFileOf(given)]),
    config?.remote.lockFile,
    asked.capabilities,
  ].filter((path) => typeof path === "string");
}

/** Fills in conftest's settings as a check does. `combine` is read only to be refused. */
export function withSettings(given: AdmissionOptions, notices?: Notice[]): AdmissionOptions {
  return withConftestSettings({ ...ADMISSION_OPTIONS, combine: CHECK_OPTIONS.combine }, given, given, notices);
}

function optionsOf(config: Config | undefined, given: AdmissionOptions): CheckOptions {
  return { ...config?.options, ...optionsIn(CHECK_OPTIONS, given) };
}

function fileEntryNotice({ place }: PolicyEntry): Notice {
  return { code: "entry-for-files", message: "this entry names files, so the webhook does not run it", ...place };
}

function unfitNotice({ combines, rules }: RuleSet): Notice {
  const message =
    combines === "always"
      ? "the webhook sees one object at a time, so the counts of YAML checks are not enforced"
      : `the webhook does not run ${[...new Set(rules.map(({ namespace }) => namespace))].join(", ")}: the rules are not for Kubernetes objects`;
  return { code: "rule-cannot-run", message };
}

function combiningNotices(ruleSet: RuleSet): Notice[] {
  const parts = portableRulesOf(ruleSet)?.parts.filter(({ needsCombine }) => needsCombine) ?? [];
  return parts.map(({ rule: { id } }) => ({
    code: "needs-combine",
    message: `${id} compares objects, and the webhook sees one at a time; use a constraint with the inventory`,
  }));
}

function waiverNotices(waivers: WaiverList | undefined, ruleIds: ReadonlySet<string>): Notice[] {
  return (waivers?.entries ?? []).flatMap((waiver) => {
    const { rule, path, file, line } = waiver;
    const fault = hasExpired(waiver) ? "has expired" : path && "names a path, which a request does not have";
    return fault && ruleIds.has(rule) ? [{ code: "unused-waiver", message: `this waiver ${fault}`, file, line }] : [];
  });
}
