import { parseAddress } from "../../domains/terraform/address.js";
import { isTerraformPlan } from "../../domains/terraform/plan.js";
import { isObject, type Json, valueAt } from "../../model/value.js";
import { RENDER_LIMITS } from "../rendering.js";
import type { ModuleOutline } from "./module-folder.js";

/** Whether a value is a plan that a rule can read in full. A partial or refresh-only one leaves resources out. */
export function isWholePlan(value: Json): boolean {
  return (
    isTerraformPlan(value) &&
    valueAt(value, ["complete"]) !== false &&
    valueAt(value, ["resource_changes", 0]) !== undefined
  );
}

/** Whether a plan has every resource block and module call that the source has. If not, it is older or another's. */
export function isPlanOf(plan: Json, root: string, outlineOf: (folder: string) => ModuleOutline): boolean {
  let changed: Set<string> | undefined;
  // A plan that was trimmed to its changes has no configuration.
  const isChanged = (block: string): boolean => {
    changed ??= changedBlocks(plan);
    return changed.has(block);
  };
  const declares = (folder: string, configuration: Json | undefined, calls: readonly string[]): boolean => {
    const { resources, calls: children } = outlineOf(folder);
    const listed = valueAt(configuration, ["resources"]);
    const addresses = new Set(Array.isArray(listed) ? listed.map((each) => valueAt(each, ["address"])) : []);
    return (
      calls.length <= RENDER_LIMITS.depth &&
      resources.every(({ name }) => addresses.has(name) || isChanged([...calls, name].join(" "))) &&
      [...children].every(([name, child]) => {
        const call = valueAt(configuration, ["module_calls", name]);
        if (child !== undefined) return declares(child, valueAt(call, ["module"]), [...calls, name]);
        return call !== undefined || isChanged([...calls, name].join(" "));
      })
    );
  };
  return declares(root, valueAt(plan, ["configuration", "root_module"]), []);
}

/** Each changed block and each module call above one, as the names of its calls and then its own. */
function changedBlocks(plan: Json): Set<string> {
  const changes = valueAt(plan, ["resource_changes"]);
  const blocks = new Set<string>();
  for (const change of Array.isArray(changes) ? changes : []) {
    const address = isObject(change) ? parseAddress(String(change.address)) : undefined;
    const names = address ? [...address.modules, `${address.type}.${address.name}`] : [];
    for (const depth of names.keys()) blocks.add(names.slice(0, depth + 1).join(" "));
  }
  return blocks;
}
