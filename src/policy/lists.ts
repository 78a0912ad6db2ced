import { UsageError } from "../model/errors.js";

const LIST_OPTIONS = ["policy", "data", "namespaces", "allowNet", "inventory"];

/** JavaScript callers have no types to stop them, and a string in place of a list would be read letter by letter. */
export function requireLists(options: object): void {
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined || !LIST_OPTIONS.includes(name)) continue;
    if (!Array.isArray(value) || value.some((item) => typeof item !== "string"))
      throw new UsageError(`the ${name} option must be an array of strings`);
  }
}
