import { parseJson } from "../../input/json/parse.js";
import { Source } from "../../input/source.js";
import { Deferred, skeletons } from "../../model/deferred.js";
import { InputError } from "../../model/errors.js";
import { isNumber, isObject, type Json, type JsonObject, numberText, valueAt } from "../../model/value.js";
import { mayHoldSecrets } from "./sift.js";

/** What some documents keep secret. */
export interface Found {
  /** Each secret's text, with the keys that it stands under. */
  secrets: Map<string, Set<string>>;
  /** The names of resources, namespaces and containers, which reports show anyway. */
  names: Set<string>;
}

/** A plan's values, each beside a tree of the same shape that holds `true` for what is sensitive. */
const MARKED = [
  ["after", "after_sensitive"],
  ["before", "before_sensitive"],
  ["values", "sensitive_values"],
] as const;
/** The keys by which an object shows that it may hold secrets, or a name. */
const HINTS = new Map<string, "secrets" | "name">([
  ...[...MARKED.map(([, marks]) => marks), "kind", "sensitive", "sensitive_attributes", "module", "configuration"].map(
    (key) => [key, "secrets"] as const,
  ),
  ["image", "name"],
  ["address", "name"],
]);
const LAST_APPLIED = "kubectl.kubernetes.io/last-applied-configuration";

/** Goes by shape at any depth, so that lists, reviews, inventories and state need no case of their own. */
export function findSecrets(values: readonly Json[]): Found {
  const found: Found = { secrets: new Map(), names: new Set() };
  for (const value of values) visitLarge(value, "", found);
  return found;
}

/** Leaves unparsed the parts of a large document that show no sign of a secret. */
function visitLarge(value: Json | undefined, key: string, found: Found): void {
  const skeleton = skeletons.get(value as object);
  if (skeleton === undefined) {
    visit(value, key, found);
    return;
  }
  for (const [member, part] of Object.entries(skeleton)) {
    const memberKey = Array.isArray(value) ? key : member;
    if (!(part instanceof Deferred)) visitLarge((value as JsonObject)[member], memberKey, found);
    else if (mayHoldSecrets(part.text)) visit(part.parse(), memberKey, found);
  }
  if (isObject(value)) addOwnSecrets(value, key, found);
}

function addOwnSecrets(object: JsonObject, key: string, found: Found): void {
  for (const secret of kubernetesSecrets(object)) addKubernetesSecret(secret, found);
  addTerraformSecrets(object, key, found);
}

function visit(value: Json | undefined, key: string, found: Found): void {
  if (typeof value !== "object" || value === null) return;
  if (Array.isArray(value)) {
    for (const item of value) visit(item, key, found);
    return;
  }
  const object = value as JsonObject;
  // Asking every object of a large plan for each of these keys takes longer than parsing it.
  let [hasSecrets, isNamed] = [false, key === "metadata"];
  for (const member in object) {
    const part = object[member];
    if (typeof part === "object") visit(part, member, found);
    const hint = HINTS.get(member);
    if (hint === "secrets") hasSecrets = true;
    else if (hint === "name") isNamed = true;
  }
  if (hasSecrets) addOwnSecrets(object, key, found);
  if (isNamed) {
    for (const name of [object.name, object.namespace]) if (typeof name === "string") found.names.add(name);
  }
}

/** The API leaves `kind` out of a SecretList's items. */
export function kubernetesSecrets(object: JsonObject): JsonObject[] {
  if (object.kind === "Secret") return [object];
  return object.kind === "SecretList" && Array.isArray(object.items)
    ? object.items.filter((item) => isObject(item))
    : [];
}

function addKubernetesSecret(secret: JsonObject, found: Found): void {
  add(secret.stringData, "stringData", found);
  add(secret.data, "data", found);
  for (const [key, encoded] of isObject(secret.data) ? Object.entries(secret.data) : []) {
    if (typeof encoded === "string") add(Buffer.from(encoded, "base64").toString(), key, found);
  }
  // What was applied before may differ from what is there now.
  const applied = parsedJson(valueAt(secret, ["metadata", "annotations", LAST_APPLIED]));
  if (isObject(applied)) addKubernetesSecret(applied, found);
}

function addTerraformSecrets(object: JsonObject, key: string, found: Found): void {
  for (const [values, marks] of MARKED)
    if (marksAnything(object[marks])) addMarked(object[values], object[marks], key, found);
  if (object.sensitive === true) {
    for (const value of [object.value, object.default, valueAt(object, ["expression", "constant_value"])])
      add(value, key, found);
  }
  if (Array.isArray(object.sensitive_attributes)) {
    for (const steps of object.sensitive_attributes) addStateAttribute(object.attributes, steps, found);
  }
  // A variable is declared sensitive in one place, and given its value in another.
  const declared = object.module ?? (object.configuration && valueAt(object, ["configuration", "root_module"]));
  const variables = declared && valueAt(declared, ["variables"]);
  for (const [name, variable] of isObject(variables) ? Object.entries(variables) : []) {
    if (valueAt(variable, ["sensitive"]) !== true) continue;
    add(valueAt(object, ["variables", name, "value"]), name, found);
    add(valueAt(object, ["expressions", name, "constant_value"]), name, found);
  }
}

function marksAnything(marks: Json | undefined): boolean {
  if (typeof marks !== "object" || marks === null) return marks === true;
  if (Array.isArray(marks)) return marks.some(marksAnything);
  for (const name in marks) if (marksAnything((marks as JsonObject)[name])) return true;
  return false;
}

function addMarked(value: Json | undefined, marks: Json | undefined, key: string, found: Found): void {
  if (marks === true) add(value, key, found);
  else if (Array.isArray(marks))
    for (const [i, mark] of marks.entries()) addMarked(valueAt(value, [i]), mark, key, found);
  else if (isObject(marks)) for (const name in marks) addMarked(valueAt(value, [name]), marks[name], name, found);
}

/** A state file lists paths, such as `[{type: "get_attr", value: "password"}]`. */
function addStateAttribute(attributes: Json | undefined, steps: Json, found: Found): void {
  if (!Array.isArray(steps)) return;
  const path = steps.map((step) => valueAt(step, ["value", "value"]) ?? valueAt(step, ["value"])) as (
    | string
    | number
  )[];
  add(valueAt(attributes, path), String(path.findLast((step) => typeof step === "string")), found);
}

/** Every scalar in `value`, and in the JSON that a string holds, which a policy may take apart. */
function add(value: Json | undefined, key: string, found: Found): void {
  if (value === undefined || value === null) return;
  if (Array.isArray(value)) for (const item of value) add(item, key, found);
  else if (isObject(value)) for (const [name, member] of Object.entries(value)) add(member, name, found);
  else {
    const text = isNumber(value) ? numberText(value) : String(value);
    found.secrets.set(text, (found.secrets.get(text) ?? new Set<string>()).add(key));
    add(parsedJson(value), key, found);
  }
}

function parsedJson(text: Json | undefined): Json | undefined {
  if (typeof text !== "string" || !/^\s*[{[]/.test(text)) return undefined;
  try {
    return parseJson(new Source("", text)).value;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
