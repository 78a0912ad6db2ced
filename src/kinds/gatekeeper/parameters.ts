import { isObject, type Json, type JsonObject, setMember, valueAt } from "../../model/value.js";
import type { Field } from "./field.js";
import type { Template } from "./template.js";

/** Parameters as the API server stores them: with defaults, without stray nulls, and refused if it would drop any. */
export function readParameters(parameters: Field, { kind, schema, legacySchema }: Template): Json {
  if (!schema.exists && !legacySchema && parameters.keys().length > 0) {
    parameters.fail(`template ${kind} takes no parameters, since it has no openAPIV3Schema`);
  }
  if (!legacySchema) refuseUnknown(parameters, schema.value);
  const given = parameters.value ?? valueAt(schema.value, ["default"]);
  return given === undefined ? {} : withDefaults(given, schema.value);
}

/** The defaults that a constraint goes without: they apply only within a mapping that exists. */
export function unappliedDefaults(parameters: Field, { schema }: Template): string[] {
  if (parameters.exists || schema.at("default").exists) return [];
  const properties = schema.at("properties");
  return properties.keys().filter((key) => properties.at(key, "default").exists);
}

function propertiesOf(schema: Json | undefined): JsonObject {
  const properties = valueAt(schema, ["properties"]);
  return isObject(properties) ? properties : {};
}

function memberSchema(schema: Json | undefined, key: string): Json | undefined {
  return valueAt(schema, ["properties", key]) ?? valueAt(schema, ["additionalProperties"]);
}

function refuseUnknown(field: Field, schema: Json | undefined): void {
  if (!isObject(schema)) return;
  if (Array.isArray(field.value)) for (const item of field.items()) refuseUnknown(item, schema.items);
  // A mapping where the schema wants another type is left as it is, since the validator reports it later.
  if (!isObject(field.value) || (schema.type ?? "object") !== "object") return;
  const isOpen = schema["x-kubernetes-preserve-unknown-fields"] || schema["x-kubernetes-embedded-resource"];
  if (!isOpen && !schema.additionalProperties) field.allowOnly(Object.keys(propertiesOf(schema)));
  for (const key of field.keys()) refuseUnknown(field.at(key), memberSchema(schema, key));
}

function withDefaults(value: Json, schema: Json | undefined): Json {
  if (!isObject(schema)) return value;
  if (Array.isArray(value)) return value.map((item) => withDefaults(item, schema.items));
  if (!isObject(value)) return value;
  const filled: JsonObject = {};
  for (const key of new Set([...Object.keys(value), ...Object.keys(propertiesOf(schema))])) {
    const own = memberSchema(schema, key);
    const given = valueAt(value, [key]);
    const isAbsent = given === undefined || (given === null && isObject(own) && own.nullable !== true);
    const member = isAbsent ? valueAt(own, ["default"]) : given;
    if (member !== undefined) setMember(filled, key, withDefaults(member, own));
  }
  return filled;
}
