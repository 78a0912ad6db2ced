import { isObject, type JsonObject } from "../../model/value.js";
import type { Domain, Owner } from "../domain.js";
import { isResource } from "./page.js";
import { openAzureReplies } from "./saved.js";

export const azure: Domain = {
  name: "azure",
  recognises: ({ value }) => isObject(value) && azureResource(value) !== undefined,
  identify: ({ value, rowOf }) =>
    rowOf !== undefined || isResource(value) ? { noun: "these Azure resources" } : undefined,
  formats: ["json", "jsonc", "yaml"],
  signs: /"\/subscriptions\/|"(skip_token|total_records|totalRecords)"/i,
  resourceAt: ({ value }) => azureResource(value as JsonObject),
  open: openAzureReplies,
};

function azureResource({ id, name, type, resourceGroup }: JsonObject): Owner | undefined {
  const group = typeof resourceGroup === "string" ? resourceGroup : undefined;
  if (typeof id === "string" && /^\/(subscriptions|providers)\//i.test(id)) return { name: id, group, root: [] };
  // A query need not project the id.
  if (typeof name !== "string" || typeof type !== "string" || !/^microsoft\.[\w.]+\//i.test(type)) return undefined;
  return { name: [group, name].filter(Boolean).join("/"), group, root: [] };
}
