import type { ErrorObject, ValidateFunction } from "ajv";
import { lazyDependency } from "../assets.js";
import { isDate, type Waiver } from "../check/waivers/waiver.js";
import { pathOfPointer, pathText } from "../model/path.js";
import type { Path } from "../model/value.js";

export interface Problem {
  path: Path;
  message: string;
}

/** ajv's code for schema/policycheck.schema.json, which the build generates. */
const validator = lazyDependency<ValidateFunction>("./validate-config.cjs");

const TYPES: Readonly<Record<string, string>> = {
  array: "a list",
  boolean: "true or false",
  null: "empty",
  object: "keys and values",
  string: "text",
};
const MISSING: Readonly<Record<string, string>> = {
  version: 'start the file with "version: 1"',
  policy: "name a folder, file or bundle of policies, or builtin",
  rule: "give the id that `policycheck rules` lists",
  path: "name the chart's folder",
  reason: "say why the finding is accepted",
};
const DATE = "must be a date that exists, written YYYY-MM-DD";

/** All that is wrong with a configuration. */
export function problemsOf(config: unknown): Problem[] {
  const validate = validator();
  if (!validate(config)) return (validate.errors ?? []).flatMap(problemOf);
  const { waivers } = config as { waivers?: Waiver[] | null };
  return (waivers ?? []).flatMap(({ expires }, i) =>
    expires === undefined || isDate(expires)
      ? []
      : [{ path: ["waivers", i, "expires"], message: `waivers[${i}].expires ${DATE}` }],
  );
}

function problemOf(error: ErrorObject): Problem[] {
  // The parts of "a resource, a path or a message" are told as one.
  if (/anyOf\/\d/.test(error.schemaPath)) return [];
  const path = pathOfPointer(error.instancePath);
  const message = `${pathText(path) || "the configuration"} ${complaintOf(error, String(path.at(-1)))}`;
  return [
    { path: error.keyword === "additionalProperties" ? [...path, error.params.additionalProperty] : path, message },
  ];
}

function complaintOf({ keyword, params, data, parentSchema, message }: ErrorObject, key: string): string {
  if (key === "version") return "must be the number 1, the only version that this policycheck reads";
  if (key === "expires") return DATE;
  switch (keyword) {
    case "additionalProperties":
      return `has the unknown key "${params.additionalProperty}"; use ${Object.keys(parentSchema?.properties)
        .filter((known) => known !== "$schema")
        .join(", ")}`;
    case "required":
      return `has no ${params.missingProperty}; ${MISSING[params.missingProperty]}`;
    case "anyOf":
      return "covers nothing; give it a resource, a path or a message";
    case "type": {
      if (data === null) return "is empty";
      const types = [params.type].flat() as string[];
      const needsQuotes = types.includes("string") && typeof data !== "object";
      return `must be ${types.map((type) => TYPES[type]).join(" or ")}${needsQuotes ? "; put it in quotes" : ""}`;
    }
    case "enum":
      return `must be one of ${params.allowedValues.filter(Boolean).join(", ")}`;
    case "minItems":
      return "is empty; fill it in or leave it out";
    case "pattern":
      if (parentSchema?.items?.enum) return `must be one of ${parentSchema.items.enum.join(", ")}, or a list of them`;
      if (String(data).trim() === "") return "is empty";
      return key === "rule"
        ? "must be the id of one rule, with no *"
        : 'cannot start with "!" or a space; list what to leave out under ignore';
    default:
      return message ?? "is not valid";
  }
}
