import { valueAt } from "../../model/value.js";
import type { Domain } from "../domain.js";
import { commentsOfPlan, hclComments } from "./comments.js";
import { isNamedLikePlan, planGaps, refuseFailedPlan } from "./gaps.js";
import { isTerraformPlan, isTerraformState } from "./plan.js";
import { addressesOf, changeNamedIn, hclBlock, planResource } from "./resources.js";
import { terraformSecrets } from "./secrets.js";
import { terraformSourceOf } from "./source.js";

const CHECK_THE_PLAN = "check its plan, from `terraform show -json`";

export const terraform: Domain = {
  name: "terraform",
  recognises: ({ format, value }) => format === "hcl2" || isTerraformPlan(value) || isTerraformState(value),
  identify({ value }) {
    if (isTerraformPlan(value))
      return { noun: valueAt(value, ["from_source"]) ? "Terraform source" : "Terraform plans" };
    return isTerraformState(value) ? { noun: "Terraform state", next: CHECK_THE_PLAN } : undefined;
  },
  identifyFile(path) {
    if (/(^|[/\\])terragrunt\.hcl$/.test(path)) return { noun: "Terragrunt's inputs", next: CHECK_THE_PLAN };
    return /\.(tf|tofu)(\.json)?$/.test(path)
      ? { noun: "Terraform source", next: `use \`--render terraform\`, or ${CHECK_THE_PLAN}` }
      : undefined;
  },
  formats: ["json", "jsonc", "yaml"],
  signs:
    /"(format_version|resource_changes|terraform_version)"|(terraform|tofu)\.ui|(Terraform|OpenTofu) will perform|No changes\.|tfplan/,
  resourceAt: ({ format, value }, path) => (format === "hcl2" ? hclBlock(path) : planResource(value, path)),
  resourceNames: addressesOf,
  resourceInMessage: changeNamedIn,
  open: refuseFailedPlan,
  gaps: planGaps,
  fields: {
    selecting: /^(type|mode|address|name|index|module_address|provider_name|change(\.partial)?(\.after)?|values)$/,
    narrowing:
      /^change\.(actions|before|(partial\.)?after_)|^(change\.(partial\.)?after|values)\.(engine|kind|type)$|(^|\.)(tags|tags_all)(\.|$)/,
    naming: /^change\.(before|(partial\.)?after_)/,
  },
  comments: ({ path, documents, text }) => (documents[0]?.format === "hcl2" ? hclComments(path, text()) : []),
  generated: {
    includes: ({ value }) => isTerraformPlan(value) || isTerraformState(value),
    isNamedLikeOne: isNamedLikePlan,
    isSourceFile: (path) => /\.(tf|tofu)(\.json)?$/.test(path),
    isResourcePattern: (pattern) => /^[\w*-]+\./.test(pattern),
    sourceOf: (plan, { name, attribute, attributes }, folder) =>
      attribute && terraformSourceOf(plan, folder).locate(plan, name, attribute, attributes),
    sourceOfSetting: (plan, [first, second, key, , ...attribute], folder) =>
      first === "configuration" && second === "provider_config" && typeof key === "string"
        ? terraformSourceOf(plan, folder).locateProvider(plan, key, attribute)
        : undefined,
    comments: commentsOfPlan,
  },
  secrets: terraformSecrets,
};
