import type { Notice } from "../../model/notice.js";
import type { GroupKind } from "./objects.js";

/** What an audit must list of a cluster, so that a rule set has all that it checks or looks up. */
export interface ClusterNeeds {
  /** Whether the rules check objects of a kind. */
  checks(type: GroupKind): boolean;
  /** Whether they look them up while checking others. */
  looksUp(type: GroupKind): boolean;
  /** Whether they might, for some kind of an API group whose kinds are not known. */
  group(group: string): boolean;
  notices: Notice[];
}

/** A rule set that can audit a cluster. */
export interface AuditsClusters {
  clusterNeeds(): ClusterNeeds;
}

export function clusterNeedsOf(ruleSet: object): ClusterNeeds | undefined {
  return (ruleSet as Partial<AuditsClusters>).clusterNeeds?.();
}
