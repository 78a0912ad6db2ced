import { resourceOf, textAt } from "../domains/kubernetes/objects.js";
import { tryJson } from "../input/json/parse.js";
import { Source } from "../input/source.js";
import { InputError } from "../model/errors.js";
import { isObject, type Json, type JsonObject } from "../model/value.js";

const API_VERSIONS = ["admission.k8s.io/v1", "admission.k8s.io/v1beta1"];
const OPERATIONS = ["CREATE", "UPDATE", "DELETE", "CONNECT"];

/** As in the API server, a byte that is not UTF-8 becomes U+FFFD, and changes nothing around it. */
const decoder = new TextDecoder();

/** An AdmissionReview that can be answered. */
export interface Review {
  apiVersion: string;
  uid: string;
  request: JsonObject;
}

/** Throws an `InputError`, which quotes nothing of the body, when there is no request to answer. */
export function readReview(body: Uint8Array): Review {
  const text = decoder.decode(body);
  const value = tryJson(new Source("the body", text))?.value;
  if (!isObject(value)) throw new InputError("the body is not a JSON object in UTF-8");
  const [apiVersion, uid] = [textAt(value, "apiVersion"), textAt(value, "request", "uid")];
  if (value.kind !== "AdmissionReview" || !API_VERSIONS.includes(apiVersion))
    throw new InputError(`the body is not an AdmissionReview of ${API_VERSIONS[0]}`);
  if (!isObject(value.request) || uid === "") throw new InputError("the AdmissionReview has no request.uid");
  return { apiVersion, uid, request: value.request };
}

/** The object that policies judge, which for a deletion is the stored one. */
export function subjectOf(request: JsonObject): JsonObject {
  if (!OPERATIONS.includes(textAt(request, "operation")))
    throw new InputError(`request.operation must be one of ${OPERATIONS.join(", ")}`);
  const key = request.operation === "DELETE" ? "oldObject" : "object";
  const object = request[key];
  if (!isObject(object)) throw new InputError(`the AdmissionReview has no request.${key}`);
  // A rule that asks for a kind would pass an object without one.
  if (textAt(object, "apiVersion") === "" || textAt(object, "kind") === "")
    throw new InputError(`request.${key} needs an apiVersion and a kind`);
  return object;
}

/** As in `Deployment/shop/web`. The options of an `exec` have no metadata, so the request names them. */
export function resourceNameOf(request: JsonObject): string {
  const given: Json | undefined = request.object ?? request.oldObject;
  const value = isObject(given) ? given : {};
  const kind = textAt(value, "kind") || textAt(request, "kind", "kind");
  const [namespace = "", name = ""] = ["namespace", "name"].map(
    (key) => textAt(value, "metadata", key) || textAt(request, key),
  );
  return resourceOf({ kind, namespace: kind === "Namespace" ? "" : namespace, name, value }).name;
}
