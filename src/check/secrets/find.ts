import type { AddSecret } from "../../domains/domain.js";
import { DOMAINS } from "../../domains/domains.js";
import { embeddedJson } from "../../input/json/embedded.js";
import { type Deferred, deferredForms } from "../../model/deferred.js";
import { jsonTextOf } from "../../model/json-form.js";
import { isNumber, isObject, type Json, type JsonObject, numberText } from "../../model/value.js";
import { mayHoldSecrets } from "./prefilter.js";

/** What some documents keep secret. */
export interface FoundSecrets {
  /** Each secret's text, with the keys that it stands under. */
  secrets: Map<string, Set<string>>;
  /** The names of resources, namespaces and containers, which reports show anyway. */
  names: Set<string>;
}

const SHAPES = DOMAINS.flatMap(({ secrets }) => secrets?.inValues ?? []);
/** The keys by which an object shows that it may hold secrets, or a name. */
const HINTS = new Map<string, "secrets" | "name">([
  ...SHAPES.flatMap(({ keys }) => keys.map((key) => [key, "secrets"] as const)),
  ...SHAPES.flatMap(({ namedBy }) => namedBy.map((key) => [key, "name"] as const)),
]);
const NAMED_UNDER = new Set(SHAPES.flatMap(({ namedUnder = [] }) => namedUnder));
/** A resource up to this length is read whole, since its names show no sign of a secret and yet decide how one is masked. */
const LONGEST_READ_WHOLE = 64 * 1024;

/** Goes by shape at any depth, so that lists, reviews, inventories and state need no case of their own. */
export function findSecrets(values: readonly Json[]): FoundSecrets {
  const found: FoundSecrets = { secrets: new Map(), names: new Set() };
  const hasNone = (text: string | undefined): boolean => text !== undefined && !mayHoldSecrets(text);
  if (values.every((value) => hasNone(jsonTextOf(value)))) return found;
  for (const value of values) {
    const deferred = deferredForms.get(value as object);
    if (deferred) visitDeferred(deferred, "", found);
    else visit(value, "", found);
  }
  return found;
}

/** Leaves unparsed the parts of a large document that show no sign of a secret. */
function visitDeferred(part: Deferred, key: string, found: FoundSecrets): void {
  const { text } = part;
  if (!mayHoldSecrets(text)) return;
  const members = part.members();
  if (members === undefined || (text.length <= LONGEST_READ_WHOLE && isResource(members)))
    visit(part.parse(), key, found);
  else if (Array.isArray(members)) for (const item of members) visitDeferred(item, key, found);
  else {
    for (const [name, member] of Object.entries(members)) visitDeferred(member, name, found);
    addOwnSecrets(part.value() as JsonObject, key, found);
  }
}

function isResource(members: object): boolean {
  return ["name", ...NAMED_UNDER].some((key) => Object.hasOwn(members, key));
}

function addOwnSecrets(object: JsonObject, key: string, found: FoundSecrets): void {
  const addSecret: AddSecret = (value, under) => add(value, under, found);
  for (const { collect } of SHAPES) collect(object, key, addSecret);
}

function visit(value: Json | undefined, key: string, found: FoundSecrets): void {
  if (typeof value !== "object" || value === null) return;
  if (Array.isArray(value)) {
    for (const item of value) visit(item, key, found);
    return;
  }
  const object = value as JsonObject;
  // Asking every object of a large plan for each of these keys takes longer than parsing it.
  let [hasSecrets, isNamed] = [false, NAMED_UNDER.has(key)];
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

/** Every scalar in `value`, and in the JSON that a string holds, which a policy may take apart. */
function add(value: Json | undefined, key: string, found: FoundSecrets): void {
  if (value === undefined || value === null) return;
  if (Array.isArray(value)) for (const item of value) add(item, key, found);
  else if (isObject(value)) for (const [name, member] of Object.entries(value)) add(member, name, found);
  else {
    const text = isNumber(value) ? numberText(value) : String(value);
    found.secrets.set(text, (found.secrets.get(text) ?? new Set<string>()).add(key));
    add(embeddedJson(value), key, found);
  }
}
