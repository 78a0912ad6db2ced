import type { RuleSet } from "../check/rule-set.js";
import { withRuleSettings } from "../check/rule-settings.js";
import type { KindContext, Provider } from "../kinds/kind.js";
import { findPolicies, KINDS } from "../kinds/kinds.js";
import { PolicyError } from "../model/errors.js";
import type { Notice } from "../model/notice.js";
import { optionsIn } from "../model/option.js";
import type { Rule } from "../model/rule.js";
import type { Json, JsonObject } from "../model/value.js";
import { hostOf } from "../policy/host.js";
import type { PolicySources } from "../policy/sources.js";
import { type CheckerOptions, LOAD_OPTIONS } from "./options.js";
import { selectNamespaces } from "./selection.js";

/** Policies that are ready to check documents. */
export interface Checker {
  /** All that it was made from, so that a worker thread can make the same one without reading any file. */
  origin: CheckerOrigin;
  ruleSets: RuleSet[];
  rules: Rule[];
  /** The ids of the rules that the `rules` option turned off, which are not among `rules`. */
  off: string[];
  /** What the rules see as `data`. */
  data: JsonObject;
  notices: Notice[];
}

export interface CheckerOrigin {
  options: CheckerOptions;
  sources: PolicySources;
  documentSource: string | undefined;
  /** Whether findings will be given their lines, when that is known. */
  locate?: boolean | undefined;
  /** What the kinds of policy read beside the policies, by name. */
  extras: JsonObject;
}

export function loadChecker(options: CheckerOptions & Pick<CheckerOrigin, "locate">, documentSource?: string): Checker {
  return checkerFrom({
    options: optionsIn(LOAD_OPTIONS, options),
    sources: findPolicies(options),
    documentSource,
    locate: options.locate,
    extras: {},
  });
}

export function checkerFrom(origin: CheckerOrigin): Checker {
  const { options, sources } = origin;
  const notices = [...sources.notices];
  const providers = providersOf(origin, notices);
  const { selected, notices: aboutSelection } = selectNamespaces(
    providers.flatMap(({ available }) => available),
    options,
  );
  notices.push(...aboutSelection);
  const loaded = providers
    .filter(({ available }) => available.some(({ name }) => selected.has(name)))
    .map((provider) => provider.select(selected, { notices, alone: providers.length === 1 }));
  const { ruleSets, off } = withRuleSettings(loaded, options);
  return { origin, ruleSets, rules: ruleSets.flatMap(({ rules }) => rules), off, data: sources.data, notices };
}

function providersOf(
  { options, sources, documentSource, locate, extras }: CheckerOrigin,
  notices: Notice[],
): Provider[] {
  const stranger = sources.others.find((file) => file.named && !KINDS.some(({ claims }) => claims(file)));
  if (stranger) {
    const kinds = KINDS.map(({ description }) => description).join(", ");
    throw new PolicyError(`this is not a policy: expected ${kinds} or a .tar.gz bundle`, { file: stranger.path });
  }
  const context: KindContext<CheckerOptions> = {
    data: sources.data,
    host: hostOf(options),
    cwd: options.cwd,
    compile: { ...sources.compile, crossCheck: options.crossCheck, prefersProbes: locate },
    trace: options.trace,
    options,
    documentSource,
    notices,
    unusable: [],
    readOnce<Read extends Json>(name: string, read: () => Read) {
      extras[name] ??= read();
      return extras[name] as Read;
    },
  };
  const providers = KINDS.flatMap((kind) => kind.providers(sources, context));
  if (providers.length === 0)
    throw (
      context.unusable[0] ?? new PolicyError(`no policies found in ${sources.paths.join(", ") || "what was given"}`)
    );
  for (const { reason, file } of context.unusable) notices.push({ code: "rule-cannot-run", message: reason, file });
  return providers;
}
