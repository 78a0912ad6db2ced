import { isQuery, queryProviders } from "../azure/kql.js";
import { isGatekeeperFile } from "../gatekeeper/definitions.js";
import { type GatekeeperOptions, gatekeeperProviders } from "../gatekeeper/provider.js";
import { PolicyError } from "../model/errors.js";
import type { Notice } from "../model/notice.js";
import type { Rule } from "../model/rule.js";
import type { JsonObject } from "../model/value.js";
import { type HostOptions, hostOf } from "../policy/host.js";
import { packNamespace, packSources } from "../policy/packs.js";
import { buildProgram } from "../policy/program.js";
import { reportingTarget } from "../policy/reporting.js";
import { findSources, type PolicySources, type SourceOptions } from "../policy/sources.js";
import type { RegoSource } from "../toolchain/protocol.js";
import { holdsChecks } from "../yaml-checks/find.js";
import { yamlCheckProviders } from "../yaml-checks/rules.js";
import { missingDataNotices } from "./missing-data.js";
import { packRules } from "./pack-rules.js";
import { type RuleContext, regoRules } from "./rego-rules.js";
import type { RuleSet } from "./rule-set.js";
import { type Offered, type SelectionOptions, selectNamespaces } from "./selection.js";
import { stockRules } from "./stock-rules.js";

export interface LoadOptions extends SourceOptions, HostOptions, SelectionOptions, GatekeeperOptions {
  /** Adds to each result how its Rego rules were evaluated. Slow. */
  trace?: boolean | undefined;
}

/** Policies that are ready to check documents. */
export interface Checker {
  /** What it was loaded with, so that a worker can load the same. */
  options: LoadOptions;
  ruleSets: RuleSet[];
  rules: Rule[];
  /** What the rules see as `data`. */
  data: JsonObject;
  notices: Notice[];
}

/** Policies of one kind, before namespaces are chosen. */
export interface Provider {
  offered: Offered[];
  select(names: ReadonlySet<string>, notices: Notice[]): RuleSet;
}

export function loadChecker(options: LoadOptions): Checker {
  const sources = findSources(options);
  const context = {
    data: sources.data,
    host: hostOf(options),
    cwd: options.cwd,
    compile: sources.compile,
    trace: options.trace,
  };
  const providers = providersOf(sources, context);
  const beside = { alone: providers.length === 0, notices: sources.notices };
  providers.push(...gatekeeperProviders(sources.others, context, { ...options, ...beside }));
  if (providers.length === 0)
    throw new PolicyError(`no policies found in ${sources.paths.join(", ") || "what was given"}`);
  const { selected, notices } = selectNamespaces(
    providers.flatMap(({ offered }) => offered),
    options,
  );
  const ruleSets = providers
    .filter(({ offered }) => offered.some(({ name }) => selected.has(name)))
    .map((provider) => provider.select(selected, notices));
  return {
    options,
    ruleSets,
    rules: ruleSets.flatMap(({ rules }) => rules),
    data: sources.data,
    notices: [...sources.notices, ...notices],
  };
}

function providersOf({ rego, others, packs, stockBundles, bundled }: PolicySources, context: RuleContext): Provider[] {
  const providers: Provider[] = stockBundles.map((bundle) => stockRules(bundle, context));
  const unread = others.find((file) => file.named && !isGatekeeperFile(file) && !holdsChecks(file) && !isQuery(file));
  if (unread)
    throw new PolicyError(
      "this is not a policy: expected Rego, YAML checks, Gatekeeper YAML, a .kql query or a .tar.gz bundle",
      {
        file: unread.path,
      },
    );
  providers.push(...yamlCheckProviders(others, context), ...queryProviders(others));
  if (rego.length > 0) providers.push(regoProvider(rego, context, { bundle: bundled }));
  if (packs.length > 0) {
    // The packs ship compiled one way, whatever is asked of the user's own policies.
    const compile = { cacheDir: context.compile.cacheDir };
    providers.push(regoProvider(packSources(), { ...context, compile }, { only: packs.map(packNamespace) }));
  }
  return providers;
}

function regoProvider(
  sources: readonly RegoSource[],
  context: RuleContext,
  { bundle, only }: { bundle?: boolean; only?: string[] },
): Provider {
  const program = buildProgram(sources, reportingTarget(sources, { bundle }), context.compile);
  const isLibrary = (name: string): boolean => /^policycheck\.\w+$/.test(name);
  const namespaces = program.facts.plan.filter(
    ({ name, rules }) => only?.includes(name) ?? (rules.length > 0 || !isLibrary(name)),
  );
  return {
    offered: namespaces.map(({ name, rules }) => ({
      name,
      hasRules: rules.length > 0,
      besideMain: name.startsWith("policycheck."),
    })),
    select(names, notices) {
      const selected = namespaces.filter(({ name }) => names.has(name));
      const withoutRules = namespaces.filter(({ rules }) => rules.length === 0);
      notices.push(...[...selected, ...withoutRules].flatMap((namespace) => namespace.notices));
      // What the program reads of data is known only for all its packages together.
      const runsAll = namespaces.every(({ name, rules }) => names.has(name) || rules.length === 0);
      if (runsAll && !only) notices.push(...missingDataNotices(program, context.data));
      if (!only) return regoRules(sources, program, selected, context);
      return packRules(new Map(selected.map((pack) => [pack.name, regoRules(sources, program, [pack], context)])));
    },
  };
}
