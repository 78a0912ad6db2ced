import { type JsonObject, valueAt } from "../../model/value.js";

const LAST_MODULE_STEP = /\.?module\.[^.[]+(\[(\d+|"([^"\\]|\\.)*")\])?$/;

/** Completes what was evaluated into the shape of `terraform show -json`. `from_source` tells policies the difference. */
export function planDocument(evaluated: JsonObject): JsonObject {
  const changes = evaluated.resource_changes as JsonObject[];
  return {
    format_version: "1.2",
    from_source: true,
    ...evaluated,
    planned_values: { root_module: plannedModules(changes) },
  };
}

function plannedModules(changes: readonly JsonObject[]): JsonObject {
  const modules = new Map<string, JsonObject>([["", {}]]);
  const append = (module: JsonObject, key: string, item: JsonObject): void => {
    module[key] ??= [];
    (module[key] as JsonObject[]).push(item);
  };
  const moduleAt = (address: string): JsonObject => {
    const known = modules.get(address);
    if (known) return known;
    const module = { address };
    modules.set(address, module);
    append(moduleAt(address.replace(LAST_MODULE_STEP, "")), "child_modules", module);
    return module;
  };
  for (const { change, module_address: address = "", ...resource } of changes) {
    const [values = {}, marks = {}] = ["after", "after_sensitive"].map((key) => valueAt(change, [key]));
    append(moduleAt(address as string), "resources", { ...resource, values, sensitive_values: marks });
  }
  return moduleAt("");
}
