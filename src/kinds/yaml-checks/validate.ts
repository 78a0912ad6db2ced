import type { ErrorObject, ValidateFunction } from "ajv";
import { lazyDependency } from "../../assets.js";
import type { Document } from "../../model/document.js";
import { PolicyError } from "../../model/errors.js";
import { pathOfPointer } from "../../model/path.js";
import { renderJson } from "../../model/render.js";
import type { Severity } from "../../model/rule.js";
import { isSlipFor } from "../../model/spelling.js";
import { isObject, type Json, type JsonObject, type Path } from "../../model/value.js";

type Names = string | string[];

export interface WrittenCondition {
  field: string;
  operator: string;
  value?: Json;
}

export interface WrittenScope {
  resourceType?: Names;
  resourceGroup?: Names;
  namespace?: Names;
  name?: Names;
  tags?: JsonObject;
}

export interface WrittenCheck {
  name: string;
  id?: string;
  description?: string;
  remediation?: string;
  severity?: Severity;
  level?: "failure" | "warning";
  scope?: WrittenScope;
  condition?: WrittenCondition[];
  expect?: WrittenCondition[] | JsonObject;
}

/** What schema/checks.schema.json describes. */
interface WrittenChecks {
  report?: string;
  checks: WrittenCheck[];
}

/** ajv's code for the schema, which the build generates. */
const validator = lazyDependency<ValidateFunction<WrittenChecks>>("./validate-checks.cjs");

const TYPE_NAMES: Readonly<Record<string, string>> = {
  object: "a mapping",
  array: "a list",
  string: "text",
  integer: "a whole number",
  number: "a number",
  boolean: "true or false",
};

export function validated(document: Document): WrittenChecks {
  const validate = validator();
  const value: unknown = document.value;
  if (validate(value)) return value;
  const errors = validate.errors as ErrorObject[];
  // A mistyped key also leaves one missing, and is the more useful of the two to hear about.
  const error = errors.find(({ keyword }) => keyword === "additionalProperties") ?? (errors[0] as ErrorObject);
  const path = pathOfPointer(error.instancePath);
  const key: string | undefined = error.params.additionalProperty;
  return refuseAt(document, key === undefined ? path : [...path, key], explain(error, path));
}

export function refuseAt(document: Document, path: Path, reason: string): never {
  throw new PolicyError(reason, { file: document.file, ...document.locate(path) });
}

function explain({ keyword, params, parentSchema, data, message }: ErrorObject, path: Path): string {
  const last = path.at(-1);
  const subject = typeof last === "number" ? `each item of ${path.at(-2)}` : (last ?? "a file of checks");
  if (keyword === "required") return `${subject} needs the key ${params.missingProperty}`;
  if (keyword === "additionalProperties") {
    const keys = Object.keys(parentSchema?.properties).filter((key) => key !== "$schema");
    const fix = path.length === 0 ? "; each check is an item of the list under checks" : "";
    return `unknown key "${params.additionalProperty}"; ${choices(params.additionalProperty, keys)}${fix}`;
  }
  if (keyword === "enum") {
    return `unknown ${subject} ${renderJson(data as Json)}; ${choices(String(data), params.allowedValues.map(String))}`;
  }
  if (keyword === "type") {
    const types: string[] = [params.type].flat();
    return `${subject} must be ${types.map((type) => TYPE_NAMES[type]).join(" or ")}${typeHint(types, data as Json)}`;
  }
  return /^min(Items|Length|Properties)$/.test(keyword) ? `${subject} is empty` : `${subject} ${message}`;
}

function typeHint(types: string[], found: Json): string {
  if (types.includes("array") && isObject(found)) return ": start each item with a dash";
  return types.includes("string") && typeof found !== "object" ? ": put it in quotes" : "";
}

function choices(given: string, allowed: string[]): string {
  const meant = allowed.find((word) => isSlipFor(given, word));
  return meant === undefined ? `use one of ${allowed.join(", ")}` : `did you mean ${meant}?`;
}
