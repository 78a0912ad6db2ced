import { isSlipFor } from "../../model/spelling.js";
import { isObject } from "../../model/value.js";
import type { Gap } from "../domain.js";
import { isKnownKind } from "./known-kinds.js";
import { type Entry, kubeObject, textAt } from "./objects.js";

const TYPE_KEYS = ["apiVersion", "kind"];
/** Kustomize fills in the apiVersion of its own files. */
const NEED_NO_API_VERSION = ["Kustomization", "Component"];

/** The gaps of something that is no Kubernetes object, and may have been meant as one or as a list of them. */
export function untypedGaps({ value, root: path }: Entry, named: boolean): Gap[] {
  if (Array.isArray(value) && value.some((item) => kubeObject(item))) {
    return [
      {
        path,
        code: "unopened-wrapper",
        reason: "rules do not look inside a document that is a list",
        next: "make each object a document",
      },
    ];
  }
  if (!isObject(value) || NEED_NO_API_VERSION.includes(textAt(value, "kind"))) return [];
  if (Object.keys(value).length === 1 && textAt(value, "Error") !== "") {
    return [
      {
        path,
        code: "tool-error",
        reason: "the file holds an error message, not manifests",
        next: "run the command that wrote it again",
        broken: named,
      },
    ];
  }
  const missing = TYPE_KEYS.filter((key) => textAt(value, key) === "");
  const [hasMetadata, hasSpec] = [isObject(value.metadata), isObject(value.spec)];
  if (path.length === 0 && !(missing.length === 1 ? hasMetadata || hasSpec : hasMetadata && hasSpec)) return [];
  // Other tools' files have a `kind` and a `spec` too, so only what is surely a manifest is an error.
  const broken =
    path.length > 0 ||
    Object.keys(value).some((key) => missing.some((wanted) => isSlipFor(key, wanted))) ||
    (hasSpec && isKnownKind(textAt(value, "kind"))) ||
    (named && textAt(value, "metadata", "name") !== "");
  const reason = `this object has no ${missing.join(" and no ")}, so no rule can check it`;
  return [{ path, code: "untyped-object", reason, next: "add it, or correct its spelling", broken }];
}
