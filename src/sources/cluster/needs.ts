import type { RuleSet } from "../../check/rule-set.js";
import { matchesWildcards } from "../../check/wildcards.js";
import { type ClusterNeeds, clusterNeedsOf } from "../../domains/kubernetes/cluster-needs.js";
import { groupsWith } from "../../domains/kubernetes/known-kinds.js";
import type { GroupKind } from "../../domains/kubernetes/objects.js";
import { type NamedKind, withKinds } from "../../domains/kubernetes/rule-kinds.js";
import { groupBy, shortList } from "../../model/collections.js";
import { UsageError } from "../../model/errors.js";
import type { Notice } from "../../model/notice.js";
import type { Rule } from "../../model/rule.js";
import { isPackRule } from "../../policy/packs.js";
import { portableRulesOf } from "../../policy/portable.js";
import { type ApiResource, resourcesNamed } from "./resources.js";

interface RuleKinds {
  rule: Rule;
  /** Undefined when the rule does not tell. */
  kinds: readonly NamedKind[] | undefined;
}

/** The custom workloads that the Rego library opens. Knowing their groups keeps an unrelated group's outage out of an audit. */
const CUSTOM_GROUPS = new Map([
  ["Rollout", ["argoproj.io"]],
  ["DeploymentConfig", ["apps.openshift.io"]],
]);

/** What an audit lists: the kinds that the user names, or else those that the rules tell, and what constraints look up. */
export class AuditNeeds {
  readonly #ofConstraints: ClusterNeeds | undefined;
  readonly #rules: RuleKinds[];
  readonly #told: NamedKind[];

  constructor(
    ruleSets: readonly RuleSet[],
    private readonly named: readonly string[] | undefined,
    combine: boolean,
  ) {
    this.#ofConstraints = ruleSets.map(clusterNeedsOf).find(Boolean);
    this.#rules = ruleSets
      .filter((ruleSet) => !("clusterNeeds" in ruleSet) && (ruleSet.domains?.includes("kubernetes") ?? true))
      .flatMap((ruleSet) => kindsOfRules(ruleSet, combine))
      .filter(({ kinds }) => kinds?.length !== 0);
    this.#told = this.#rules.flatMap(({ kinds }) => kinds ?? []);
    if (this.#ofConstraints) return;
    const [first] = this.#rules;
    if (!first)
      throw new UsageError("--cluster needs rules for Kubernetes objects, and none is to run; name them with -p");
    if (named || this.#told.length > 0) return;
    const fix = "name them with --kinds, such as --kinds deployments,services, or under custom.kinds in its METADATA";
    throw new UsageError(`${first.rule.id} does not tell which kinds to list; ${fix}`, first.rule);
  }

  /** The needs among the resources that a cluster has. */
  among(resources: readonly ApiResource[]): ClusterNeeds {
    const constraints = this.#ofConstraints;
    const chosen = this.named
      ? this.named.flatMap((name) => resourcesNamed(name, resources))
      : resources.filter((type) => constraints?.checks(type) || includesKind(this.#told, type));
    const checks = ({ group, kind }: GroupKind): boolean =>
      chosen.some((each) => each.group === group && each.kind === kind);
    const ownGroup = (group: string): boolean =>
      this.named ? this.named.includes("*") : this.#told.some((kind) => mayBeIn(kind, group));
    return {
      checks,
      looksUp: (type) => constraints?.looksUp(type) ?? false,
      group: (group) => ownGroup(group) || (constraints?.group(group) ?? false),
      notices: [...(constraints?.notices ?? []), ...this.#notices(chosen)],
    };
  }

  /** Whether a rule, other than a constraint, may report on a kind. */
  isFor(id: string, type: GroupKind): boolean {
    const own = this.#rules.filter(({ rule }) => rule.id === id);
    return own.length > 0 && own.every(({ kinds }) => !kinds || includesKind(kinds, type));
  }

  #notices(chosen: readonly ApiResource[]): Notice[] {
    const untold = [...new Set(this.#rules.filter(({ kinds }) => !kinds).map(({ rule }) => rule.id))];
    const notices: Notice[] = [];
    if (untold.length > 0 && !this.named) {
      const message = `rules that name no kinds saw only the kinds that other rules name: ${shortList(untold)}; choose others with --kinds`;
      notices.push({ code: "untold-kinds", message });
    }
    for (const [id, parts] of groupBy(this.#rules, ({ rule }) => rule.id)) {
      if (parts.some(({ kinds }) => !kinds || chosen.some((type) => includesKind(kinds, type)))) continue;
      const kinds = shortList([...new Set(parts.flatMap(({ kinds = [] }) => kinds.map(({ kind }) => kind)))]);
      const message = `${id} checked nothing: it is for ${kinds}, which ${this.named ? "--kinds leaves out" : "the cluster does not have"}`;
      const { file, line } = (parts[0] as RuleKinds).rule;
      notices.push({
        code: "idle-rule",
        message,
        plural: "rules are for no kind that was listed",
        file,
        line,
        rule: id,
      });
    }
    return notices;
  }
}

/** A bundle from `opa build` has no sources to tell from. */
function kindsOfRules(ruleSet: RuleSet, combine: boolean): RuleKinds[] {
  const portable = portableRulesOf(ruleSet);
  if (!portable) return ruleSet.rules.map((rule) => ({ rule, kinds: undefined }));
  return withKinds(portable, { combine }).filter(
    ({ needsCombine, rule }) => combine || !needsCombine || !isPackRule(rule),
  );
}

function includesKind(kinds: readonly NamedKind[], type: GroupKind): boolean {
  return kinds.some(
    ({ kind, group = type.group, isPattern }) =>
      group === type.group &&
      (isPattern ? matchesWildcards(kind, type.kind.toLowerCase()) : kind === "*" || kind === type.kind),
  );
}

function mayBeIn({ kind, group: given }: NamedKind, group: string): boolean {
  const groups = given === undefined ? (CUSTOM_GROUPS.get(kind) ?? groupsWith(kind)) : [given];
  return groups.length === 0 || groups.includes(group);
}
