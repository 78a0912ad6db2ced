import { type InputFile, withNotice } from "../../model/document.js";
import { InputError } from "../../model/errors.js";
import { isObject, type Json, valueAt } from "../../model/value.js";

const PLAN_KEYS = ["planned_values", "configuration", "errored", "applyable"];

/**
 * What `terraform show -json PLAN` prints, or that output trimmed to its `resource_changes`.
 * A plan that changes nothing has no `resource_changes`.
 */
export function isTerraformPlan(value: Json | undefined): boolean {
  if (!isObject(value)) return false;
  if ("resource_changes" in value) return true;
  return typeof value.format_version === "string" && PLAN_KEYS.some((key) => key in value);
}

/** What `terraform show -json` prints when given no plan, or a state file itself. */
export function isTerraformState(value: Json | undefined): boolean {
  if (!isObject(value) || isTerraformPlan(value)) return false;
  if (typeof value.format_version === "string") return "values" in value || Object.keys(value).length === 1;
  return typeof value.terraform_version === "string" && "lineage" in value && "serial" in value;
}

/** Refuses a plan that failed, and notes one that is partial, since the changes that they lack would pass unseen. */
export function screenPlans(file: InputFile): InputFile {
  const plans = file.documents.filter(
    ({ format, value }) => (format === "json" || format === "yaml") && isTerraformPlan(value),
  );
  if (plans.some(({ value }) => valueAt(value, ["errored"]) === true)) {
    const reason = "this plan failed (`errored` is true) and lacks changes; fix Terraform's errors and plan again";
    throw new InputError(reason, { file: file.path });
  }
  if (!plans.some(({ value }) => valueAt(value, ["complete"]) === false)) return file;
  const message = "this plan is partial (`complete` is false): changes left out are not checked";
  return withNotice(file, { code: "partial-plan", message });
}
