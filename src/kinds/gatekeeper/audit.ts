import type { ClusterNeeds } from "../../domains/kubernetes/cluster-needs.js";
import { type GroupKind, groupOf, isNamespace } from "../../domains/kubernetes/objects.js";
import { needsNamespaces } from "./constraint.js";
import { appliesTo, isWorkload } from "./expansion.js";
import { matchesKind } from "./match.js";
import type { Policies } from "./policies.js";
import { annotationOf, mentions, readsInventory, type Template } from "./template.js";

export const SYNC_ANNOTATION = "metadata.gatekeeper.sh/requires-sync-data";

export function auditNeeds({ constraints, expansions }: Policies, expandWorkloads: boolean): ClusterNeeds {
  const readers = [...new Set(constraints.map(({ template }) => template))].filter(readsInventory);
  const declared = readers.flatMap((template) => syncedKinds(template) ?? []);
  const undeclared = readers.filter((template) => syncedKinds(template) === undefined);
  const isChecked = (type: GroupKind, seen: readonly unknown[] = []): boolean =>
    constraints.some(({ match }) => matchesKind(match, type)) ||
    (expandWorkloads && isWorkload(type) && isChecked({ group: "", kind: "Pod" })) ||
    expansions.some((by) => {
      const generated = { group: groupOf(by.generates.apiVersion), kind: by.generates.kind };
      return !seen.includes(by) && appliesTo(by, type) && isChecked(generated, [...seen, by]);
    });
  const isLookedUp = (type: GroupKind): boolean =>
    (isNamespace(type) && constraints.some(needsNamespaces)) ||
    declared.some(({ groups, kinds }) => groups.includes(type.group) && kinds.includes(type.kind)) ||
    undeclared.some((template) => mentions(template, new RegExp(`\\b${type.kind.replace(/\W/g, ".")}\\b`)));
  const namedKinds = [
    ...constraints.flatMap(({ match }) => match.kinds),
    ...expansions.flatMap(({ applyTo }) => applyTo),
  ].flatMap(({ kinds }) => kinds);
  return {
    checks: (type) => isChecked(type),
    looksUp: isLookedUp,
    group: (group) =>
      ["", ...namedKinds].some((name) => isChecked({ group, kind: name })) ||
      declared.some(({ groups }) => groups.includes(group)),
    notices: undeclared.map(({ kind }) => ({
      code: "undeclared-inventory",
      message: `template ${kind} has no ${SYNC_ANNOTATION} annotation, so its inventory has only the kinds that its Rego or a constraint names`,
    })),
  };
}

type SyncedKinds = Record<"groups" | "versions" | "kinds", string[]>;

/** The annotation is JSON, by custom within another pair of quotes: a list of lists of alternatives. */
export function syncedKinds(template: Template): SyncedKinds[] | undefined {
  const text = annotationOf(template, SYNC_ANNOTATION);
  if (text === undefined) return undefined;
  try {
    const entries: SyncedKinds[] = JSON.parse(text.replace(/^"|"$/g, "")).flat();
    return entries.map(({ groups, versions = [], kinds }) => ({
      groups: groups.map(String),
      versions: versions.map(String),
      kinds: kinds.map(String),
    }));
  } catch {
    const annotation = template.field.at("metadata", "annotations", SYNC_ANNOTATION);
    return annotation.fail(
      `${SYNC_ANNOTATION} must be JSON such as [[{"groups": ["apps"], "versions": ["v1"], "kinds": ["Deployment"]}]]`,
    );
  }
}
