import type { Document } from "../../model/document.js";
import { isObject, type Json, type Path, valueAt } from "../../model/value.js";
import type { Gap, GapContext } from "../domain.js";
import { isKnownType, isMisspeltType } from "./known-kinds.js";
import { type Entry, entriesOf, type KubeObject, kubeObject, textAt } from "./objects.js";
import { untypedGaps } from "./untyped.js";

/** Custom resources that have a controller deploy manifests which are kept elsewhere. */
const DEPLOYERS: Readonly<Record<string, readonly string[]>> = {
  "argoproj.io": ["Application", "ApplicationSet"],
  "helm.cattle.io": ["HelmChart"],
  "helm.crossplane.io": ["Release"],
  "helm.fluxcd.io": ["HelmRelease"],
  "helm.toolkit.fluxcd.io": ["HelmRelease"],
  "kustomize.toolkit.fluxcd.io": ["Kustomization"],
};
/** The Rego library opens the Pod templates of these custom kinds. The others only describe containers. */
const NEED_NO_OPENING = ["DeploymentConfig", "Rollout", "CustomResourceDefinition", "ConstraintTemplate"];

/** Where each built-in workload keeps its Pod's spec. */
const POD_SPECS = new Map<string, Path>([
  ["Pod", ["spec"]],
  ["CronJob", ["spec", "jobTemplate", "spec", "template", "spec"]],
  ...["DaemonSet", "Deployment", "Job", "ReplicaSet", "ReplicationController", "StatefulSet"].map(
    (kind): [string, Path] => [kind, ["spec", "template", "spec"]],
  ),
]);

export function manifestGaps({ value }: Document, { expected, named }: GapContext): Gap[] {
  return expected ? entriesOf(value).flatMap((entry) => gapsOfEntry(entry, named)) : [];
}

function gapsOfEntry(entry: Entry, named: boolean): Gap[] {
  const { value, root: path } = entry;
  const object = kubeObject(value);
  if (textAt(value, "kind") === "AdmissionReview") {
    const reviewed = valueAt(value, ["request", "object"]);
    if (!isObject(reviewed)) return [];
    if (kubeObject(reviewed)) return gapsOfEntry({ value: reviewed, root: [...path, "request", "object"] }, named);
    return [
      { path, code: "untyped-object", reason: "the reviewed object has no apiVersion or no kind", next: "add them" },
    ];
  }
  if (object === undefined) return untypedGaps(entry, named);
  if (isKnownType(object)) return misplacedContainerGaps(object, path);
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

/** A workload with no containers at all is a patch, and one that has them in another place is a mistake. */
function misplacedContainerGaps({ kind, value }: KubeObject, path: Path): Gap[] {
  const spec = POD_SPECS.get(kind);
  if (
    spec === undefined ||
    valueAt(value, [...spec, "containers"]) !== undefined ||
    !Object.values(value).some(holdsWorkload)
  )
    return [];
  return [
    {
      path,
      code: "misplaced-containers",
      reason: `rules look for the containers of a ${kind} in ${spec.join(".")}`,
      next: "move them there",
    },
  ];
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
