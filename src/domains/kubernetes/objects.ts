import type { Resource } from "../../model/finding.js";
import { isObject, type Json, type JsonObject, type Path, valueAt } from "../../model/value.js";

export interface GroupKind {
  /** Empty for the core group. */
  group: string;
  kind: string;
}

/** A Kubernetes object. Fields that it lacks are empty. */
export interface KubeObject extends GroupKind {
  value: JsonObject;
  apiVersion: string;
  version: string;
  name: string;
  namespace: string;
}

/** What may be an object, and where it is in its document. */
export interface Entry {
  value: Json;
  root: Path;
}

export function textAt(value: Json | undefined, ...path: Path): string {
  const found = valueAt(value, path);
  return typeof found === "string" ? found : "";
}

export function groupOf(apiVersion: string): string {
  return apiVersion.slice(0, Math.max(apiVersion.indexOf("/"), 0));
}

/** The value itself, or the items of a List. */
export function entriesOf(value: Json, root: Path = []): Entry[] {
  const kind = textAt(value, "kind");
  const items = valueAt(value, ["items"]);
  // A custom resource may be called AllowList and have items, but it has a name as well.
  const isList = kind === "List" || (kind.endsWith("List") && textAt(value, "metadata", "name") === "");
  if (isList && items === null) return [];
  if (!isList || !Array.isArray(items)) return [{ value, root }];
  // The API server leaves the type out of the items of a PodList.
  const type = kind === "List" ? undefined : { apiVersion: textAt(value, "apiVersion"), kind: kind.slice(0, -4) };
  return items.flatMap((item, i) =>
    entriesOf(type && isObject(item) ? { ...type, ...item } : item, [...root, "items", i]),
  );
}

/** Undefined without an `apiVersion` and a `kind`. */
export function kubeObject(value: Json | undefined): KubeObject | undefined {
  const [apiVersion, kind] = [textAt(value, "apiVersion"), textAt(value, "kind")];
  if (!isObject(value) || apiVersion === "" || kind === "") return undefined;
  return {
    value,
    apiVersion,
    group: groupOf(apiVersion),
    version: apiVersion.slice(apiVersion.indexOf("/") + 1),
    kind,
    name: textAt(value, "metadata", "name"),
    namespace: textAt(value, "metadata", "namespace"),
  };
}

export function isNamespace({ group, kind }: GroupKind): boolean {
  return kind === "Namespace" && group === "";
}

export function metadataOf(value: JsonObject): JsonObject {
  return isObject(value.metadata) ? value.metadata : {};
}

export function withMetadata(value: JsonObject, fields: JsonObject): JsonObject {
  return { ...value, metadata: { ...metadataOf(value), ...fields } };
}

export function labelsOf(value: JsonObject): JsonObject {
  const { labels } = metadataOf(value);
  return isObject(labels) ? labels : {};
}

export function resourceOf({
  kind,
  namespace,
  name,
  value,
}: Pick<KubeObject, "kind" | "namespace" | "name" | "value">): Resource {
  const joined = (first: string, second: string): string => (first && second ? `${first}/${second}` : first || second);
  return {
    name: joined(joined(kind, namespace), name || textAt(value, "metadata", "generateName")),
    group: namespace || undefined,
  };
}
