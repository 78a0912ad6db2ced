import { isObject, type Json } from "../model/value.js";

const PLAN_KEYS = ["planned_values", "resource_changes", "configuration", "errored", "applyable"];

/** What `terraform show -json PLAN` prints. A plan that changes nothing has no `resource_changes`. */
export function isTerraformPlan(value: Json | undefined): boolean {
  return isObject(value) && typeof value.format_version === "string" && PLAN_KEYS.some((key) => key in value);
}

/** What `terraform show -json` prints when given no plan, or a state file itself. */
export function isTerraformState(value: Json | undefined): boolean {
  if (!isObject(value) || isTerraformPlan(value)) return false;
  if (typeof value.format_version === "string") return "values" in value || Object.keys(value).length === 1;
  return typeof value.terraform_version === "string" && "lineage" in value && "serial" in value;
}
