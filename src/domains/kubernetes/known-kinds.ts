import { isSlipFor } from "../../model/spelling.js";
import type { KubeObject } from "./objects.js";

/** The kinds in Kubernetes' own API groups that manifests hold most. The core group is "". */
const KINDS: Readonly<Record<string, string>> = {
  "": `Binding ComponentStatus ConfigMap Endpoints Event LimitRange Namespace Node PersistentVolume
    PersistentVolumeClaim Pod PodTemplate ReplicationController ResourceQuota Secret Service ServiceAccount`,
  apps: "ControllerRevision DaemonSet Deployment ReplicaSet StatefulSet",
  autoscaling: "HorizontalPodAutoscaler Scale",
  batch: "CronJob Job",
  extensions: "DaemonSet Deployment Ingress NetworkPolicy PodSecurityPolicy ReplicaSet",
  policy: "Eviction PodDisruptionBudget PodSecurityPolicy",
  "networking.k8s.io": "IPAddress Ingress IngressClass NetworkPolicy ServiceCIDR",
  "rbac.authorization.k8s.io": "ClusterRole ClusterRoleBinding Role RoleBinding",
};
const GROUPS = new Map(Object.entries(KINDS).map(([group, kinds]) => [group, kinds.split(/\s+/)]));
const ALL_KINDS = [...GROUPS.values()].flat();
/** Kubeconfigs and the API's own replies have the core group too, but never reach a cluster as objects. */
const NOT_OBJECTS = ["Config", "Status"];
const VERSION = /^v[12]((alpha|beta)[1-3])?$/;

/** Whether the object's type is one that every cluster has. */
export function isKnownType({ group, version, kind }: KubeObject): boolean {
  return (GROUPS.get(group)?.includes(kind) ?? false) && VERSION.test(version);
}

/** Whether the object's type is meant as one of Kubernetes' own, and no cluster has it. */
export function isMisspeltType(object: KubeObject): boolean {
  const { group, version, kind } = object;
  if (isKnownType(object) || NOT_OBJECTS.includes(kind)) return false;
  const isLikeKnownKind = ALL_KINDS.some((known) => isSlipFor(kind, known));
  // Other tools' files also have an apiVersion with no group, and Kubernetes still adds kinds to its dotted groups.
  if (GROUPS.has(group)) return isLikeKnownKind || (group === "" ? version === "v1" : !group.includes("."));
  // A custom resource's group must hold a dot.
  return isLikeKnownKind && (!group.includes(".") || [...GROUPS.keys()].some((known) => isSlipFor(group, known)));
}

export function isKnownKind(kind: string): boolean {
  return ALL_KINDS.includes(kind);
}

/** The groups of Kubernetes' own that have a kind, whatever its case. */
export function groupsWith(kind: string): string[] {
  return [...GROUPS].flatMap(([group, kinds]) => (kinds.includes(knownSpelling(kind) ?? "") ? [group] : []));
}

export function knownSpelling(kind: string): string | undefined {
  return ALL_KINDS.find((known) => known.toLowerCase() === kind.toLowerCase());
}

/** What was probably meant by a misspelt kind, or by one in the wrong group. A custom resource's group holds a dot. */
export function kindMeantBy(kind: string, group: string | undefined): string | undefined {
  if (group?.includes(".") && !GROUPS.has(group)) return undefined;
  if (!isKnownKind(kind)) return ALL_KINDS.find((known) => isSlipFor(kind, known));
  const groups = groupsWith(kind);
  return group === undefined || groups.includes(group) ? undefined : [groups[0], kind].filter(Boolean).join("/");
}
