import { type KubeObject, kubeObject } from "../../domains/kubernetes/objects.js";
import { InputError, PolicycheckError } from "../../model/errors.js";
import type { Json } from "../../model/value.js";
import type { Constraint } from "./constraint.js";
import { objectFields } from "./definitions.js";
import { type Expansion, expand } from "./expansion.js";
import type { Field } from "./field.js";
import { inventoryOf, writtenLabels } from "./inventory.js";
import { matches } from "./match.js";
import { generatedRequest, isAdmissionReview, type Request, requestOf } from "./request.js";
import { attributed, type Reviewer } from "./reviewer.js";
import { fileIn, pathIn } from "./suite.js";

/** What the cases of one test share. */
export interface Setting {
  constraint: Constraint;
  expansions: Expansion[];
  reviewer: Reviewer;
  cwd: string | undefined;
}

interface CaseReview {
  messages: string[];
  /** Whether the constraint applied to anything. */
  matched: boolean;
  prints: string[];
  /** The objects that the template could read, and so may quote. */
  seen: Json[];
}

/** Reviews a case's object as gator does: the inventory holds only what the case lists. */
export function runCase(testCase: Field, { constraint, expansions, reviewer, cwd }: Setting): CaseReview {
  const reference = testCase.at("object");
  const [object, another] = objectsIn(reference, cwd);
  if (!object || another) return reference.fail(`${pathIn(reference)} must hold exactly one object`);
  const listed = testCase
    .at("inventory")
    .items()
    .flatMap((file) => objectsIn(file, cwd));
  const inventory = inventoryOf(listed);
  reviewer.setInventory(inventory);

  const seen = [object, ...listed].map(({ value }) => value);
  const reviewed: CaseReview = { messages: [], matched: false, prints: [], seen };
  for (const request of requestsOf(object, expansions, pathIn(reference))) {
    const applies = constraint.action !== undefined && matches(constraint.match, request, writtenLabels(inventory));
    if (applies === undefined) reviewed.messages.push(attributed(missingNamespace(request), request));
    for (const review of reviewer.review(request, applies ? [constraint] : [], reviewed.prints)) {
      if ("error" in review) throw review.error;
      reviewed.matched = true;
      reviewed.messages.push(...review.breaches.map(({ message }) => attributed(message, request)));
    }
  }
  return reviewed;
}

function objectsIn(reference: Field, cwd: string | undefined): KubeObject[] {
  const fields = objectFields(fileIn(reference, cwd)).filter(({ exists }) => exists);
  if (fields.length === 0) reference.fail(`${pathIn(reference)} holds no objects`);
  return fields.map((field) => kubeObject(field.value) ?? field.fail("this object needs an apiVersion and a kind"));
}

function requestsOf(object: KubeObject, expansions: readonly Expansion[], file: string): Request[] {
  try {
    const request = requestOf(object);
    const generated = isAdmissionReview(object) ? [] : expand(object, expansions, false);
    return [request, ...generated.map((child) => generatedRequest(request, child))];
  } catch (error) {
    throw error instanceof PolicycheckError ? new InputError(error.reason, { file }) : error;
  }
}

/** Gatekeeper reports this as a violation, in words that a Suite may assert. */
function missingNamespace({ objects: [{ name }] }: Request): string {
  const cause = "failed to run Match criteria: namespace selector for namespace-scoped object but missing Namespace";
  return `unable to match constraints: error matching the requested object: ${name} :${cause}`;
}
