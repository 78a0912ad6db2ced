import { openFile } from "../../domains/domains.js";
import { entriesOf, type KubeObject, kubeObject } from "../../domains/kubernetes/objects.js";
import { discover } from "../../input/discover.js";
import { STANDARD_INPUT } from "../../input/file-system.js";
import { formatOfPath, isRareFormat } from "../../input/formats.js";
import { readInput } from "../../input/read.js";
import type { Document } from "../../model/document.js";
import { UsageError } from "../../model/errors.js";
import type { Json, Path } from "../../model/value.js";
import { inNamespace } from "./default-namespace.js";
import { isAdmissionReview, liveReview } from "./request.js";

/** A document, or an item of a List. Only one that is a Kubernetes object has `object`. */
export interface Candidate {
  value: Json;
  root: Path;
  object: KubeObject | undefined;
}

export function candidatesOf({ value, admission }: Document, defaultNamespace: string | undefined): Candidate[] {
  if (admission) return [{ value, root: [], object: liveReview(admission.request) }];
  return entriesOf(value)
    .filter((entry) => entry.value !== null)
    .map((entry) => {
      const object = kubeObject(entry.value);
      return {
        ...entry,
        object: object && !isAdmissionReview(object) ? inNamespace(object, defaultNamespace) : object,
      };
    });
}

/** The objects that would be stored in a cluster. */
export function storedObjects(documents: readonly Document[], defaultNamespace: string | undefined): KubeObject[] {
  return documents
    .flatMap((document) => candidatesOf(document, defaultNamespace))
    .flatMap(({ object }) => (object && !isAdmissionReview(object) ? [object] : []));
}

/** The objects in files, folders and globs. */
export function readInventory(
  paths: readonly string[],
  { cwd, defaultNamespace }: { cwd?: string | undefined; defaultNamespace?: string | undefined },
): KubeObject[] {
  if (paths.includes(STANDARD_INPUT)) throw new UsageError("the inventory cannot be standard input; save it to a file");
  return paths.flatMap((path) => {
    const { files, errors } = discover([path], { cwd });
    if (errors[0]) throw errors[0];
    const documents = files
      .filter((file) => file === path || !isRareFormat(formatOfPath(file)))
      .flatMap((file) => openFile(readInput(file, { cwd })).documents);
    const holdsAny = documents.some(({ value }) => kubeObject(value));
    if (!holdsAny) throw new UsageError("this inventory holds no Kubernetes objects", { file: path });
    return storedObjects(documents, defaultNamespace);
  });
}
