import { type GroupKind, isNamespace, type KubeObject, labelsOf, textAt } from "../../domains/kubernetes/objects.js";
import type { JsonObject } from "../../model/value.js";
import type { Field } from "./field.js";
import type { Request } from "./request.js";
import { readSelector, type Selector, selects } from "./selector.js";

/** A constraint's `spec.match`. What is empty or undefined holds for every object. */
export interface Match {
  kinds: { apiGroups: string[]; kinds: string[] }[];
  scope: "*" | "Cluster" | "Namespaced" | undefined;
  namespaces: string[];
  excludedNamespaces: string[];
  labelSelector: Selector;
  namespaceSelector: Selector;
  name: string;
  source: "All" | "Original" | "Generated" | undefined;
}

/** The labels of a Namespace, or undefined when they are not known well enough to try the selector. */
export type NamespaceLabels = (namespace: string, selector: Selector, own?: KubeObject) => JsonObject | undefined;

export const MATCH_FIELDS: readonly (keyof Match)[] = [
  "kinds",
  "scope",
  "namespaces",
  "excludedNamespaces",
  "labelSelector",
  "namespaceSelector",
  "name",
  "source",
];

export function readMatch(field: Field): Match {
  field.allowOnly(MATCH_FIELDS);
  const kinds = field.at("kinds").items();
  return {
    kinds: kinds.map((entry) => ({
      apiGroups: entry.allowOnly(["apiGroups", "kinds"]).at("apiGroups").texts(),
      kinds: entry.at("kinds").texts(),
    })),
    scope: field.at("scope").oneOf(["*", "Cluster", "Namespaced"]),
    namespaces: field.at("namespaces").items().map(readGlob),
    excludedNamespaces: field.at("excludedNamespaces").items().map(readGlob),
    labelSelector: readSelector(field.at("labelSelector")),
    namespaceSelector: readSelector(field.at("namespaceSelector")),
    name: readGlob(field.at("name")),
    source: field.at("source").oneOf(["All", "Original", "Generated"]),
  };
}

function readGlob(field: Field): string {
  const glob = field.text() ?? "";
  if (/^\*?[-:a-z0-9]*\*?$/.test(glob)) return glob;
  const allowed = 'lower-case letters, digits, "-" and ":", with a * at the start or the end';
  return field.fail(`${field.name} is ${JSON.stringify(glob)}; Gatekeeper allows only ${allowed}`);
}

export function matchesKind(match: Match, { group, kind }: GroupKind): boolean {
  const allows = (names: string[], name: string): boolean =>
    names.length === 0 || names.includes("*") || names.includes(name);
  return (
    match.kinds.length === 0 || match.kinds.some((entry) => allows(entry.kinds, kind) && allows(entry.apiGroups, group))
  );
}

/** Undefined when the answer rests on the labels of a Namespace that is not known. */
export function matches(match: Match, { objects, generatedBy }: Request, labels: NamespaceLabels): boolean | undefined {
  for (const object of objects) {
    const answer = matchesObject(match, object, generatedBy !== undefined, labels);
    if (answer !== false) return answer;
  }
  return false;
}

function matchesObject(
  match: Match,
  object: KubeObject,
  generated: boolean,
  namespaceLabels: NamespaceLabels,
): boolean | undefined {
  const { scope, namespaces, excludedNamespaces, namespaceSelector, source } = match;
  if (!matchesKind(match, object) || source === (generated ? "Original" : "Generated")) return false;
  const own = isNamespace(object) ? object : undefined;
  if (scope === (own || object.namespace === "" ? "Namespaced" : "Cluster")) return false;
  if (!matchesName(match.name, object) || !selects(match.labelSelector, labelsOf(object.value))) return false;

  const namespace = own ? own.name : object.namespace;
  if (!own && namespace === "") return true;
  const isNamed = (glob: string): boolean => matchesGlob(glob, namespace);
  if ((namespaces.length > 0 && !namespaces.some(isNamed)) || excludedNamespaces.some(isNamed)) return false;
  if (namespaceSelector.length === 0) return true;
  const labels = namespaceLabels(namespace, namespaceSelector, own);
  return labels && selects(namespaceSelector, labels);
}

/** The API server adds a suffix to `generateName`, so only a glob that ends in a star is sure to match the name. */
function matchesName(glob: string, { name, value }: KubeObject): boolean {
  if (glob === "" || matchesGlob(glob, name)) return true;
  return glob.endsWith("*") && matchesGlob(glob, textAt(value, "metadata", "generateName"));
}

function matchesGlob(glob: string, text: string): boolean {
  const [anyStart, anyEnd] = [glob.startsWith("*"), glob.endsWith("*")];
  const fixed = glob.replaceAll("*", "");
  if (anyStart) return anyEnd ? text.includes(fixed) : text.endsWith(fixed);
  return anyEnd ? text.startsWith(fixed) : text === fixed;
}
