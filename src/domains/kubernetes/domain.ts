import { isObject, type Json, type JsonObject, type Path, valueAt } from "../../model/value.js";
import type { Domain, Owner } from "../domain.js";
import { manifestGaps } from "./gaps.js";
import { metadataOf, resourceOf, textAt } from "./objects.js";
import { isDependency, isPackagedChart } from "./packaged-chart.js";
import { kubernetesSecrets } from "./secrets.js";

export const kubernetes: Domain = {
  name: "kubernetes",
  recognises: ({ value }) => isObject(value) && typeof value.kind === "string",
  identify: ({ value }) => (isManifest(value) ? { noun: "these Kubernetes objects" } : undefined),
  packages: {
    includes: isPackagedChart,
    isNested: isDependency,
    code: "packaged-chart",
    reason: "the packaged chart was not rendered",
    next: "check it with --render helm and rules for Kubernetes, or ignore it",
  },
  formats: ["json", "jsonc", "yaml"],
  signs: /\b(apiVersion|kind)["']?[ \t]*:/i,
  gaps: manifestGaps,
  resourceAt: ({ value }, path) => objectAt(value as JsonObject, path, []),
  fields: {
    selecting: /^(kind|metadata|spec|review|request|parameters)$/,
    narrowing: /^(apiVersion|metadata\.)|(\d\.name|\.kind)$|(^|\.)(annotations|labels)(\.|$)/,
    naming: /^metadata\.(name|namespace)$/,
  },
  secrets: kubernetesSecrets,
};

/** The innermost object on the path, which may be an item of a List or the object of an AdmissionReview. */
function objectAt(object: JsonObject, path: Path, root: Path): Owner | undefined {
  const { kind } = object;
  if (typeof kind !== "string") return undefined;
  const nests = (kind.endsWith("List") && path[0] === "items") || (kind === "AdmissionReview" && path[0] === "request");
  const inner = nests && path.length > 1 ? valueAt(object, path.slice(0, 2)) : undefined;
  const owner = isObject(inner) && objectAt(inner, path.slice(2), [...root, ...path.slice(0, 2)]);
  if (owner) return owner;
  const metadata = metadataOf(object);
  const namespace = typeof metadata.namespace === "string" ? metadata.namespace : "";
  const { name, group } = resourceOf({ kind, namespace, name: textAt(metadata, "name"), value: object });
  return { name, group, root };
}

/** A wrapper needs no apiVersion of its own, since the objects in it have theirs. */
function isManifest(value: Json): boolean {
  const kind = textAt(value, "kind");
  if (kind === "List" || kind === "AdmissionReview") return true;
  return kind !== "" && textAt(value, "apiVersion") !== "";
}
