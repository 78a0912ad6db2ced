import type { Ajv, ErrorObject, ValidateFunction } from "ajv";
import { lazyDependency } from "../../assets.js";
import { matches } from "../../engine/builtins/pattern.js";
import { pointerKey } from "../../model/path.js";
import { renderJson } from "../../model/render.js";
import { type Json, type Path, valueAt } from "../../model/value.js";
import { readEntry, writeEntry } from "../../policy/cache.js";
import { sha256 } from "../../sha256.js";
import { version } from "../../version.js";
import type { Constraint } from "./constraint.js";
import type { Template } from "./template.js";

const loadAjv = lazyDependency<typeof import("ajv")>("ajv");

type Schema = Record<string, unknown>;

/**
 * Throws for the first constraint whose parameters break its template's schema. Loading ajv takes longer than a
 * small check, so a pass is remembered. It is kept apart from the module: editing a constraint compiles nothing.
 */
export function validateParameters(constraints: readonly Constraint[], cacheDir: string | undefined): void {
  const given = constraints.filter(
    ({ field, template }) => template.schema.exists && field.at("spec", "parameters").exists,
  );
  if (given.length === 0) return;
  const pairs = given.map(({ template, parameters }) => [template.schema.value as Json, parameters]);
  const key = sha256(renderJson(["valid parameters", version, pairs]));
  if (cacheDir !== undefined && readEntry(cacheDir, key)) return;
  for (const constraint of given) validate(constraint);
  if (cacheDir !== undefined) writeEntry(cacheDir, key, { wasm: new Uint8Array(), facts: {} });
}

function validate({ field, template, parameters }: Constraint): void {
  const validator = validatorOf(template);
  if (validator(JSON.parse(renderJson(parameters)))) return;
  // After the errors of an anyOf's branches comes its own.
  const { instancePath, message, params } = (validator.errors ?? []).at(-1) as ErrorObject;
  const wrong = field.at("spec", "parameters", ...pathOf(instancePath, parameters));
  const allowed = params.allowedValues
    ? `: ${params.allowedValues.map((value: Json) => renderJson(value)).join(", ")}`
    : "";
  wrong.fail(`${wrong.name} ${message}${allowed} (by the schema of template ${template.kind})`);
}

function pathOf(pointer: string, root: Json): Path {
  const keys = pointer.split("/").slice(1);
  return keys.reduce<Path>((path, key) => {
    const step = Array.isArray(valueAt(root, path)) ? Number(key) : pointerKey(key);
    return path.concat(step);
  }, []);
}

let ajv: Ajv | undefined;
const validators = new WeakMap<Template, ValidateFunction>();

function validatorOf(template: Template): ValidateFunction {
  const regExp = Object.assign(goPattern, { code: "goPattern" });
  ajv ??= new (loadAjv().Ajv)({
    strict: false,
    meta: false,
    validateSchema: false,
    validateFormats: false,
    code: { regExp },
  });
  try {
    const validator =
      validators.get(template) ?? ajv.compile(jsonSchemaOf(JSON.parse(renderJson(template.schema.value as Json))));
    validators.set(template, validator);
    return validator;
  } catch (error) {
    return template.schema.fail(
      `the openAPIV3Schema of template ${template.kind} is wrong: ${(error as Error).message}`,
    );
  } finally {
    ajv.removeSchema();
  }
}

/** ajv tells patterns apart by `toString`. */
function goPattern(pattern: string): { test(text: string): boolean; toString(): string } {
  if (typeof matches(pattern, "") !== "boolean") throw new Error(`${pattern} is not a regular expression`);
  return { test: (text) => matches(pattern, text) === true, toString: () => pattern };
}

/** Kubernetes' dialect of OpenAPI 3.0, as JSON Schema. */
function jsonSchemaOf(openApi: Schema): Schema {
  const { id, $schema, nullable, exclusiveMinimum, exclusiveMaximum, ...given } = openApi;
  const schema: Schema = Object.fromEntries(Object.entries(given).filter(([, value]) => value !== null));
  if (schema["x-kubernetes-int-or-string"]) schema.type = ["integer", "string"];
  if (nullable && schema.type) schema.nullable = true;
  if (exclusiveMinimum) schema.exclusiveMinimum = schema.minimum;
  if (exclusiveMaximum) schema.exclusiveMaximum = schema.maximum;
  const convert = (inner: unknown): unknown => {
    if (Array.isArray(inner)) return inner.map(convert);
    return typeof inner === "object" ? jsonSchemaOf((inner ?? {}) as Schema) : inner;
  };
  for (const key of ["items", "additionalProperties", "not", "allOf", "anyOf", "oneOf"]) {
    if (key in schema) schema[key] = convert(schema[key]);
  }
  const properties = Object.entries(schema.properties ?? {});
  return { ...schema, properties: Object.fromEntries(properties.map(([key, inner]) => [key, convert(inner)])) };
}
