import type { Document } from "../../model/document.js";
import { isObject, type Json, valueAt } from "../../model/value.js";
import type { Gap, GapContext } from "../domain.js";
import { isKnownType, isMisspeltType } from "./known-kinds.js";
import { type Entry, entriesOf, kubeObject, textAt } from "./objects.js";

/** Custom resources that have a controller deploy manifests which are kept elsewhere. */
const DEPLOYERS: Readonly<Record<string, readonly string[]>> = {
  "argoproj.io": ["Application", "ApplicationSet"],
  "helm.cattle.io": ["HelmChart"],
  "helm.crossplane.io": ["Release"],
  "helm.fluxcd.io": ["HelmRelease"],
  "helm.toolkit.fluxcd.io": ["HelmRelease"],
};
/** The Rego library opens the Pod templates of these custom kinds. The others only describe containers. */
const NEED_NO_OPENING = ["DeploymentConfig", "Rollout", "CustomResourceDefinition", "ConstraintTemplate"];

export function manifestGaps({ value }: Document, { expected }: GapContext): Gap[] {
  return expected ? entriesOf(value).flatMap(gapsOfEntry) : [];
}

function gapsOfEntry(entry: Entry): Gap[] {
  const { value, root: path } = entry;
  const object = kubeObject(value);
  if (object === undefined) {
    const missing = missingType(entry);
    const reason = `this object has no ${missing}, so no rule can check it`;
    return missing
      ? [{ path, code: "untyped-object", reason, next: "add it, or correct its spelling", broken: true }]
      : [];
  }
  if (object.kind === "AdmissionReview") {
    const reviewed = valueAt(value, ["request", "object"]);
    return kubeObject(reviewed) ? gapsOfEntry({ value: reviewed as Json, root: [...path, "request", "object"] }) : [];
  }
  if (isKnownType(object)) return [];
  if (Object.hasOwn(DEPLOYERS, object.group) && DEPLOYERS[object.group]?.includes(object.kind)) {
    const reason = `what a ${object.kind} deploys is kept elsewhere`.replace(" a A", " an A");
    return [{ path, code: "remote-content", reason, next: "render its chart or source, and check the result" }];
  }
  if (
    !NEED_NO_OPENING.includes(object.kind) &&
    Object.values(object.value).some(holdsWorkload) &&
    !isMisspeltType(object)
  ) {
    const reason = `rules do not look at the objects or containers inside the kind ${object.kind}`;
    return [{ path, code: "unopened-wrapper", reason, next: "check what it creates, or write a rule for this kind" }];
  }
  if (!isMisspeltType(object)) return [];
  const reason = `Kubernetes has no kind ${object.kind} in ${object.apiVersion}`;
  return [{ path, code: "unknown-kind", reason, next: "correct the kind or the apiVersion" }];
}

/** What is missing from something that was evidently meant as a Kubernetes object. */
function missingType({ value, root }: Entry): string | undefined {
  if (!isObject(value)) return undefined;
  const missing = ["apiVersion", "kind"].filter((key) => typeof value[key] !== "string" || value[key] === "");
  const [hasMetadata, hasSpec] = [isObject(value.metadata), isObject(value.spec)];
  const isMeant = root.length > 0 || (missing.length === 1 ? hasMetadata || hasSpec : hasMetadata && hasSpec);
  return isMeant ? missing.join(" and no ") : undefined;
}

/** Whether a value holds a whole object or a list of containers, at any depth. */
function holdsWorkload(value: Json): boolean {
  if (Array.isArray(value)) return value.some(holdsWorkload);
  if (!isObject(value)) return false;
  const object = kubeObject(value);
  // Many custom resources embed a claim for their own storage, which deploys nothing.
  if (object?.name && object.kind !== "PersistentVolumeClaim") return true;
  return textAt(value, "containers", 0, "image") !== "" || Object.values(value).some(holdsWorkload);
}
