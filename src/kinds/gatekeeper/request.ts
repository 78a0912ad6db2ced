import { isNamespace, type KubeObject, kubeObject, textAt } from "../../domains/kubernetes/objects.js";
import { InputError } from "../../model/errors.js";
import { isObject, type JsonObject, type Path } from "../../model/value.js";
import type { Generated } from "./expansion.js";

/** One thing for constraints to review. */
export interface Request {
  /** `input.review` */
  review: JsonObject;
  /** The object, then any older form of it. A constraint applies if it matches either. */
  objects: [KubeObject, ...KubeObject[]];
  /** Where the object is, from the root of what was written. */
  root: Path;
  /** Where a part of `review` was written, if anywhere. */
  writtenAt(path: Path): Path | undefined;
  generatedBy?: Generated["by"];
}

/** What Gatekeeper's Go types give for the fields that a request leaves out. */
const ZERO_REVIEW: Readonly<JsonObject> = {
  uid: "",
  kind: { group: "", version: "", kind: "" },
  resource: { group: "", version: "", resource: "" },
  operation: "",
  userInfo: {},
  object: null,
  oldObject: null,
  options: null,
  namespaceObject: {},
};

const REQUEST_FIELDS = "subResource requestKind requestResource requestSubResource name namespace dryRun".split(" ");
const MADE_UP = /^(kind|apiVersion|metadata\.(name|namespace|ownerReferences))(\.|$)/;

export function isAdmissionReview({ group, kind }: KubeObject): boolean {
  return kind === "AdmissionReview" && group === "admission.k8s.io";
}

/** The request that a manifest or an AdmissionReview stands for. */
export function requestOf(object: KubeObject): Request {
  if (isAdmissionReview(object)) return admissionRequest(object);
  const writtenAt = (path: Path): Path | undefined => (path[0] === "object" ? path.slice(1) : undefined);
  return { review: reviewOf(object), objects: [object], root: [], writtenAt };
}

/** What the API server sent, as an AdmissionReview. A field that a later Kubernetes adds is left out, as in Gatekeeper. */
export function liveReview(request: JsonObject): KubeObject {
  // Server-side apply gives a Namespace itself as its namespace, and Gatekeeper hides that.
  const isOfNamespace = textAt(request, "kind", "kind") === "Namespace" && textAt(request, "kind", "group") === "";
  const known = Object.entries(request).filter(
    ([key]) => isRequestField(key) && !(isOfNamespace && key === "namespace"),
  );
  const review = { apiVersion: "admission.k8s.io/v1", kind: "AdmissionReview", request: Object.fromEntries(known) };
  return kubeObject(review) as KubeObject;
}

function isRequestField(key: string): boolean {
  return Object.hasOwn(ZERO_REVIEW, key) || REQUEST_FIELDS.includes(key);
}

export function generatedRequest(parent: Request, { object, by, path: source }: Generated): Request {
  const root = [...parent.root, ...source];
  const writtenAt = ([first, ...rest]: Path): Path | undefined =>
    first === "object" && !MADE_UP.test(rest.join(".")) ? [...root, ...rest] : undefined;
  return { review: reviewOf(object), objects: [object], root, writtenAt, generatedBy: by };
}

function reviewOf({ value, group, version, kind, name, namespace }: KubeObject): JsonObject {
  const review: JsonObject = { ...ZERO_REVIEW, kind: { group, version, kind }, object: value };
  if (name !== "") review.name = name;
  if (namespace !== "") review.namespace = namespace;
  return review;
}

function admissionRequest({ value: { request } }: KubeObject): Request {
  if (!isObject(request)) throw new InputError("this AdmissionReview has no request");
  const unknown = Object.keys(request).find((key) => !isRequestField(key));
  if (unknown !== undefined) throw new InputError(`request.${unknown} is not a field of an AdmissionReview`);
  const deletes = request.operation === "DELETE";
  const [main, ...others] = (deletes ? ["oldObject"] : ["object", "oldObject"]).filter((key) => request[key] != null);
  if (main === undefined)
    throw new InputError(`this AdmissionReview has no request.${deletes ? "oldObject" : "object"}`);

  const objectAt = (key: string): KubeObject => {
    const object = kubeObject(request[key]);
    if (!object) throw new InputError(`request.${key} needs an apiVersion and a kind`);
    return isNamespace(object) ? object : { ...object, namespace: object.namespace || textAt(request, "namespace") };
  };
  const review: JsonObject = { ...ZERO_REVIEW };
  for (const [key, member] of Object.entries(request)) {
    const zero = ZERO_REVIEW[key];
    if (member !== null) review[key] = isObject(zero) && isObject(member) ? { ...zero, ...member } : member;
  }
  if (deletes) review.object = request.oldObject as JsonObject;
  return {
    review,
    objects: [objectAt(main), ...others.map(objectAt)],
    root: ["request", main],
    writtenAt: ([first, ...rest]) => (first === "object" ? ["request", main, ...rest] : undefined),
  };
}
