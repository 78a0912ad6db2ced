import type { Domain } from "../domain.js";
import { commentsOfPlan, hclComments } from "./comments.js";
import { isTerraformPlan, isTerraformState, screenPlans } from "./plan.js";
import { addressesOf, changeNamedIn, hclBlock, planResource } from "./resources.js";
import { terraformSecrets } from "./secrets.js";
import { terraformSourceOf } from "./source.js";

export const terraform: Domain = {
  name: "terraform",
  recognises: ({ format, value }) => format === "hcl2" || isTerraformPlan(value) || isTerraformState(value),
  resourceAt: ({ format, value }, path) => (format === "hcl2" ? hclBlock(path) : planResource(value, path)),
  resourceNames: addressesOf,
  resourceInMessage: changeNamedIn,
  open: screenPlans,
  fields: {
    selecting: /^(type|mode|address|name|index|module_address|provider_name|change(\.after)?|values)$/,
    narrowing: /^change\.(actions|before)|(^|\.)(tags|tags_all)(\.|$)/,
  },
  comments: ({ path, documents, text }) => (documents[0]?.format === "hcl2" ? hclComments(path, text()) : []),
  generated: {
    includes: ({ value }) => isTerraformPlan(value) || isTerraformState(value),
    isSourceFile: (path) => /\.(tf|tofu)$/.test(path),
    isResourcePattern: (pattern) => /^[\w*-]+\./.test(pattern),
    sourceOf(plan, { name, attribute }, folder) {
      const written = attribute && terraformSourceOf(plan, folder).locate(plan, name, attribute);
      return written && { file: written.file, line: written.line, column: written.column };
    },
    comments: commentsOfPlan,
  },
  secrets: terraformSecrets,
};
