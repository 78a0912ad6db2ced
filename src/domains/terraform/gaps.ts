import { firstItems } from "../../model/deferred.js";
import type { Document, InputFile } from "../../model/document.js";
import { InputError } from "../../model/errors.js";
import { isObject, type Json, type JsonObject, valueAt } from "../../model/value.js";
import type { Gap, GapContext } from "../domain.js";
import { otherProviderGaps } from "./other-providers.js";
import { isTerraformPlan, isTerraformState } from "./plan.js";

const WHOLE_PLAN = "check all that `terraform show -json` prints for the plan";
/** A query trims every change alike, and reading all of a large plan here would parse it twice. */
const CHANGES_SAMPLED = 50;

/** Refuses a plan that failed, since the changes that it lacks would pass unseen. */
export function refuseFailedPlan(file: InputFile): InputFile {
  if (!file.documents.some(({ value }) => valueAt(value, ["errored"]) === true && isTerraformPlan(value))) return file;
  const reason = "this plan failed (`errored` is true) and lacks changes; fix Terraform's errors and plan again";
  throw new InputError(reason, { file: file.path });
}

export function isNamedLikePlan(path: string): boolean {
  return /(^|[^a-z])(tf)?plan([^a-z/\\][^/\\]*)?\.json$/i.test(path);
}

export function planGaps(document: Document, context: GapContext): Gap[] {
  const isForPack = context.onlyBuiltIn && isTerraformPlan(document.value);
  return [...missingPartGaps(document, context), ...(isForPack ? otherProviderGaps(document.value) : [])];
}

function missingPartGaps({ file, value, blank }: Document, { expected, named }: GapContext): Gap[] {
  if (blank && isNamedLikePlan(file)) {
    const reason = "the plan is empty, as it is after `terraform show` has failed";
    return [{ code: "empty-plan", reason, next: "save the plan again", broken: named }];
  }
  if (!isObject(value)) return [];
  if (expected && isCutPlan(value)) {
    const reason = "this is only part of a plan: rules read whole entries of `resource_changes`";
    return [{ code: "cut-plan", reason, next: WHOLE_PLAN, broken: true }];
  }
  if (!isTerraformPlan(value)) return [];
  if (isRefreshOnly(value)) {
    const reason = "a `-refresh-only` plan has no changes for rules to read";
    return [{ code: "refresh-only-plan", reason, next: "plan again without that flag" }];
  }
  if (value.complete !== false) return [];
  const reason = "the plan is partial (`complete` is false), and leaves changes out";
  return [{ code: "partial-plan", reason, next: "plan again without `-target`, or once deferred changes can be made" }];
}

/** Whether this is what a query such as `jq .resource_changes` or `jq 'del(.resource_changes)'` left of a plan. */
function isCutPlan(value: JsonObject): boolean {
  const sample = firstItems(value, "resource_changes", CHANGES_SAMPLED);
  if (sample) return !sample.every(isWholeChange);
  if (isTerraformState(value)) return false;
  if (
    isObject(value.resource_changes) ||
    isWholeChange(value) ||
    listsResources(value.planned_values) ||
    listsResources(value)
  )
    return true;
  return "format_version" in value && "terraform_version" in value && !("planned_values" in value);
}

function isWholeChange(entry: Json): boolean {
  if (!isObject(entry) || typeof entry.address !== "string" || typeof entry.type !== "string") return false;
  const actions = valueAt(entry, ["change", "actions"]);
  if (!Array.isArray(actions)) return false;
  return (
    !actions.some((action) => action === "create" || action === "update") ||
    valueAt(entry, ["change", "after"]) !== undefined
  );
}

/** Any other plan lists every resource in its state as a change, even one that stays as it is. */
function isRefreshOnly(plan: JsonObject): boolean {
  if (firstItems(plan, "resource_changes", 1)?.length || listsResources(plan.planned_values)) return false;
  return listsResources(valueAt(plan, ["prior_state", "values"]));
}

function listsResources(values: Json | undefined): boolean {
  return holdsManagedResources(valueAt(values, ["root_module"]));
}

function holdsManagedResources(module: Json | undefined): boolean {
  const [resources, children] = [valueAt(module, ["resources"]), valueAt(module, ["child_modules"])];
  if (Array.isArray(resources) && resources.some((resource) => valueAt(resource, ["mode"]) === "managed")) return true;
  return Array.isArray(children) && children.some(holdsManagedResources);
}
