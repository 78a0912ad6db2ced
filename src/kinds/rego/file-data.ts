import { basename, dirname, resolve } from "node:path";
import type { Document } from "../../model/document.js";
import { isObject, type JsonObject } from "../../model/value.js";

/** `data.conftest`, whose `file` tells a policy which file it is checking. */
export function fileData(file: string, data: JsonObject, cwd: string | undefined): JsonObject {
  const path = resolve(cwd ?? "", file);
  const given = isObject(data.conftest) ? data.conftest : {};
  return { conftest: { ...given, file: { name: basename(path), dir: dirname(path) } } };
}

/** `data.policycheck`, with the `request` that brought a document to the webhook. Undefined in any other run. */
export function requestData({ admission }: Pick<Document, "admission">, data: JsonObject): JsonObject | undefined {
  const given = isObject(data.policycheck) ? data.policycheck : {};
  return admission && { policycheck: { ...given, request: admission.request } };
}
