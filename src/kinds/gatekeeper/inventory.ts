import { type KubeObject, labelsOf } from "../../domains/kubernetes/objects.js";
import { isObject, type JsonObject, setMember, valueAt } from "../../model/value.js";
import type { NamespaceLabels } from "./match.js";

const NAME_LABEL = "kubernetes.io/metadata.name";

/** Builds `data.inventory`. When objects share a name, the last one wins. */
export function inventoryOf(objects: Iterable<KubeObject>): JsonObject {
  const inventory: JsonObject = {};
  for (const { value, apiVersion, kind, name, namespace } of objects) {
    const branch = namespace === "" ? ["cluster"] : ["namespace", namespace];
    setMember([...branch, apiVersion, kind].reduce(branchOf, inventory), name, value);
  }
  return inventory;
}

function branchOf(parent: JsonObject, key: string): JsonObject {
  if (!Object.hasOwn(parent, key)) setMember(parent, key, {});
  return parent[key] as JsonObject;
}

export function namespaceIn(inventory: JsonObject, name: string): JsonObject | undefined {
  const namespace = valueAt(inventory, ["cluster", "v1", "Namespace", name]);
  return isObject(namespace) ? namespace : undefined;
}

/** Only the labels that are written down, which is what a Suite expects. */
export function writtenLabels(inventory: JsonObject): NamespaceLabels {
  return (name, _, own) => {
    const namespace = own?.value ?? namespaceIn(inventory, name);
    return namespace && labelsOf(namespace);
  };
}

/** As in a cluster, where `default` always exists and every Namespace has its name as a label. */
export function clusterLabels(inventory: JsonObject): NamespaceLabels {
  const written = writtenLabels(inventory);
  return (name, selector, own) => {
    const labels = written(name, selector, own);
    const isEnough = labels || name === "default" || selector.every(({ key }) => key === NAME_LABEL);
    return isEnough ? { ...labels, [NAME_LABEL]: name } : undefined;
  };
}
