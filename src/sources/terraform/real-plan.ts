import { basename } from "node:path";
import { parseAddress } from "../../domains/terraform/address.js";
import { isTerraformPlan } from "../../domains/terraform/plan.js";
import type { Item } from "../../input/hcl/outline.js";
import { isNumber, isObject, type Json, numberText, valueAt } from "../../model/value.js";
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

/** Whether a plan has every resource block, constant and module call of the source. If not, it is older or another's. */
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
    const blocks = new Map(Array.isArray(listed) ? listed.map((each) => [valueAt(each, ["address"]), each]) : []);
    // An override file changes blocks, and then what is written in one of them says nothing.
    const isOverridden = resources.some(({ path }) => /(^|_)override\./.test(basename(path)));
    const isInPlan = ({ name, items = [] }: ModuleOutline["resources"][number]): boolean => {
      const block = blocks.get(name);
      if (block === undefined) return isChanged([...calls, name].join(" "));
      // Terraform gives each block this version, so one without it was trimmed or made by another tool.
      const isWhole = valueAt(block, ["schema_version"]) !== undefined;
      return isOverridden || !isWhole || hasConstants(valueAt(block, ["expressions"]), items.filter(isForProvider));
    };
    return (
      calls.length <= RENDER_LIMITS.depth &&
      resources.every(isInPlan) &&
      [...children].every(([name, child]) => {
        const call = valueAt(configuration, ["module_calls", name]);
        if (child !== undefined) return declares(child, valueAt(call, ["module"]), [...calls, name]);
        return call !== undefined || isChanged([...calls, name].join(" "));
      })
    );
  };
  return declares(root, valueAt(plan, ["configuration", "root_module"]), []);
}

function isForProvider({ name }: Item): boolean {
  return !/^(count|for_each|provider|depends_on|lifecycle|provisioner|connection)$/.test(name);
}

/** Whether a block's `expressions` in a plan have the constants that are written. A plan leaves dynamic blocks out. */
function hasConstants(expressions: Json | undefined, items: readonly Item[]): boolean {
  return items.every(({ name, labels, constants, items: inner }) => {
    const planned = valueAt(expressions, [name]);
    if (labels === undefined) return constants === undefined || isConstant(planned, constants);
    // A block that its provider takes for an attribute, as it does `ingress`, is described only as a whole.
    if (name === "dynamic" || isObject(planned)) return true;
    return Array.isArray(planned) && planned.some((block) => hasConstants(block, inner));
  });
}

function isConstant(expression: Json | undefined, constants: readonly string[]): boolean {
  const value = valueAt(expression, ["constant_value"]);
  const texts = [value].flat().map((part) => (isNumber(part) ? numberText(part) : String(part)));
  return texts.join("\n") === constants.join("\n");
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
