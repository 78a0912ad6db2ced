import { isObject, type Json } from "../../model/value.js";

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
