import { deferredForms } from "../../model/deferred.js";
import { type Json, valueAt } from "../../model/value.js";
import type { Gap } from "../domain.js";

/** The providers that the built-in pack has rules for, by the prefix of their resources' types. */
const COVERED = ["aws", "azurerm", "google"];
/** These providers only work out values or write local files, so they deploy nothing to check. */
const LOCAL = ["archive", "cloudinit", "external", "local", "null", "random", "template", "terraform", "time", "tls"];
const KNOWN = [...COVERED, ...LOCAL];
const OTHER_PROVIDER = new RegExp(`"provider_name"\\s*:\\s*"(?!(?:[^"]*/)?(?:${KNOWN.join("|")})(?:-beta)?")`);

/** The first resource of each type that the built-in pack would pass only because it has no rule for its provider. */
export function otherProviderGaps(plan: Json): Gap[] {
  // A large plan is not parsed for this unless its text names another provider.
  const text = deferredForms.get(plan as object)?.text;
  const changes = text === undefined || OTHER_PROVIDER.test(text) ? valueAt(plan, ["resource_changes"]) : [];
  const firsts = new Map<string, number>();
  for (const [index, change] of (Array.isArray(changes) ? changes : []).entries()) {
    const type = valueAt(change, ["type"]);
    const willExist = valueAt(change, ["mode"]) !== "data" && valueAt(change, ["change", "after"]) !== null;
    if (typeof type === "string" && willExist && !KNOWN.includes(type.split("_")[0] as string) && !firsts.has(type))
      firsts.set(type, index);
  }
  return [...firsts.values()].map((index) => ({
    path: ["resource_changes", index],
    code: "other-provider",
    reason: "the built-in rules know only the resources of AWS, Azure and Google",
    next: "add rules for this type of resource with -p",
  }));
}
