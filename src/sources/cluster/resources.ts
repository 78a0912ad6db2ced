import { type GroupKind, groupOf } from "../../domains/kubernetes/objects.js";
import { UsageError } from "../../model/errors.js";
import { isSlipFor } from "../../model/spelling.js";

export interface ApiResource extends GroupKind {
  /** As in `deployments.v1.apps`, which no other resource answers to. */
  fullName: string;
  /** As in `cluster/deployments.apps`. */
  file: string;
  /** The plural and the short names. */
  names: string[];
}

/** Reads what `kubectl api-resources` prints: NAME, SHORTNAMES (which may be blank), APIVERSION, NAMESPACED and KIND. */
export function resourcesIn(table: string): ApiResource[] {
  const rows = table.matchAll(/^([a-z0-9][\w.-]*) (.*?)(\S+) +(?:true|false) +(\S+)\s*$/gm);
  return [...rows].map(([, name = "", shortNames = "", apiVersion = "", kind = ""]) => {
    const [group, version] = [groupOf(apiVersion), apiVersion.split("/").at(-1)];
    return {
      group,
      kind,
      fullName: `${name}.${version}.${group}`,
      file: `cluster/${group ? `${name}.${group}` : name}`,
      names: [name, ...(shortNames.match(/[^\s,]+/g) ?? [])],
    };
  });
}

/** Takes `*`, the names that `kubectl get` takes, and `group/Kind`. */
export function resourcesNamed(given: string, resources: readonly ApiResource[]): readonly ApiResource[] {
  if (given === "*") return resources;
  const text = given.trim().toLowerCase();
  const [name = "", group] = text.includes("/") ? text.split("/", 2).reverse() : text.split(/\.(.*)/);
  const inGroup = resources.filter((each) => group === undefined || each.group === group);
  const ofKind = inGroup.filter(({ kind }) => kind.toLowerCase() === name);
  const [first] = inGroup.filter(({ names }) => names.includes(name));
  // As in kubectl, `pods` is not also the PodMetrics of that name.
  const found = first ? inGroup.filter(({ kind }) => kind === first.kind) : ofKind;
  if (found.length > 0) return found;
  const meant = resources.find(({ kind, names }) => [kind, ...names].some((known) => isSlipFor(name, known)));
  const hint = meant ? `did you mean ${meant.file.slice("cluster/".length)}?` : "kubectl api-resources prints them";
  throw new UsageError(`--kinds names ${JSON.stringify(given)}, which is not a kind that the cluster lists; ${hint}`);
}
