import { isObject, type Json, type JsonObject, valueAt } from "../../model/value.js";
import type { AddSecret, SecretShapes } from "../domain.js";
import { isTerraformPlan } from "./plan.js";
import { writtenSecretSpans } from "./written-secrets.js";

/** A plan's values, each beside a tree of the same shape that holds `true` for what is sensitive. */
const MARKED = [
  ["after", "after_sensitive"],
  ["before", "before_sensitive"],
  ["values", "sensitive_values"],
] as const;

export const terraformSecrets: SecretShapes = {
  inValues: {
    keys: [...MARKED.map(([, marks]) => marks), "sensitive", "sensitive_attributes", "module", "configuration"],
    collect: addTerraformSecrets,
    namedBy: ["address"],
    signs: ['"sensitive_attributes"'],
    markKeys: "sensitive(?:_values)?",
  },
  // A source file beside a plan has no documents of its own.
  inText: (text, [first]) =>
    first === undefined || first.format === "hcl2" || isTerraformPlan(first.value) ? writtenSecretSpans(text) : [],
};

function addTerraformSecrets(object: JsonObject, key: string, add: AddSecret): void {
  for (const [values, marks] of MARKED)
    if (marksAnything(object[marks])) addMarked(object[values], object[marks], key, add);
  if (object.sensitive === true) {
    for (const value of [object.value, object.default, valueAt(object, ["expression", "constant_value"])])
      add(value, key);
  }
  if (Array.isArray(object.sensitive_attributes)) {
    for (const steps of object.sensitive_attributes) addStateAttribute(object.attributes, steps, add);
  }
  // A variable is declared sensitive in one place, and given its value in another.
  const declared = object.module ?? (object.configuration && valueAt(object, ["configuration", "root_module"]));
  const variables = declared && valueAt(declared, ["variables"]);
  for (const [name, variable] of isObject(variables) ? Object.entries(variables) : []) {
    if (valueAt(variable, ["sensitive"]) !== true) continue;
    add(valueAt(object, ["variables", name, "value"]), name);
    add(valueAt(object, ["expressions", name, "constant_value"]), name);
  }
}

function marksAnything(marks: Json | undefined): boolean {
  if (typeof marks !== "object" || marks === null) return marks === true;
  if (Array.isArray(marks)) return marks.some(marksAnything);
  for (const name in marks) if (marksAnything((marks as JsonObject)[name])) return true;
  return false;
}

function addMarked(value: Json | undefined, marks: Json | undefined, key: string, add: AddSecret): void {
  if (marks === true) add(value, key);
  else if (Array.isArray(marks))
    for (const [i, mark] of marks.entries()) addMarked(valueAt(value, [i]), mark, key, add);
  else if (isObject(marks)) for (const name in marks) addMarked(valueAt(value, [name]), marks[name], name, add);
}

/** A state file lists paths, such as `[{type: "get_attr", value: "password"}]`. */
function addStateAttribute(attributes: Json | undefined, steps: Json, add: AddSecret): void {
  if (!Array.isArray(steps)) return;
  const path = steps.map((step) => valueAt(step, ["value", "value"]) ?? valueAt(step, ["value"])) as (
    | string
    | number
  )[];
  add(valueAt(attributes, path), String(path.findLast((step) => typeof step === "string")));
}
