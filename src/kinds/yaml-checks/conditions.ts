import { literalPattern } from "../../engine/builtins/pattern.js";
import { renderJson } from "../../model/render.js";
import { isSlipFor } from "../../model/spelling.js";
import { isObject, type Json, type JsonObject, type Path } from "../../model/value.js";
import { compileField, parseField, type Refuse, type Segment } from "./field.js";
import { OPERATORS } from "./operators.js";
import type { WrittenCondition, WrittenScope } from "./validate.js";

/** Gives the means to refuse what is written at a path within one check. */
export type RefuseAt = (...path: Path) => Refuse;

interface Field {
  label: string;
  segments: Segment[];
}

/** The keys of `expect` that are about the scope as a whole. */
const COUNT_KEYS = ["exists", "minCount", "maxCount"];

export function listedConditions(written: readonly WrittenCondition[], key: string, at: RefuseAt): JsonObject[] {
  return written.map(({ field, operator, value = operator === "exists" ? true : undefined }, i) => {
    if (value === undefined) return at(key, i)(`${operator} needs a value; for a missing field, write value: null`);
    const refuseField = at(key, i, "field");
    const compiled = compileField(field, parseField(field, refuseField), refuseField);
    return conditionOf(compiled, operator, value, key === "expect", at(key, i, "value"));
  });
}

/** `field: value`, `field: {operator: value}` and nested fields, directly under `expect` or under its `properties`. */
export function mappedExpectations(expect: JsonObject, at: RefuseAt): JsonObject[] {
  return Object.entries(expect).flatMap(([key, value]) => {
    if (COUNT_KEYS.includes(key)) return [];
    if (key === "properties") return expectationsIn(value as JsonObject, undefined, ["expect", key], at);
    const meant = COUNT_KEYS.find((word) => isSlipFor(key, word)) ?? (key === "count" ? "minCount" : undefined);
    if (meant) at("expect", key)(`did you mean ${meant}? A field of this name goes under properties`);
    return expectationsIn({ [key]: value }, undefined, ["expect"], at);
  });
}

function expectationsIn(mapping: JsonObject, outer: Field | undefined, path: Path, at: RefuseAt): JsonObject[] {
  return Object.entries(mapping).flatMap(([key, value]) => {
    const refuse = at(...path, key);
    const expectation = ({ label, segments }: Field, operator: string): JsonObject[] => [
      conditionOf(compileField(label, segments, refuse), operator, value, true, refuse),
    ];
    if (outer && Object.hasOwn(OPERATORS, key)) return expectation(outer, key);
    const meant = outer && key.length > 4 && Object.keys(OPERATORS).find((word) => isSlipFor(key, word));
    if (meant) refuse(`did you mean the operator ${meant}? A key of this name is written '["${key}"]'`);
    const field = {
      label: outer ? `${outer.label}.${key}` : key,
      segments: [...(outer?.segments ?? []), ...parseField(key, refuse)],
    };
    const nests = isObject(value) && Object.keys(value).length > 0;
    return nests ? expectationsIn(value, field, [...path, key], at) : expectation(field, "equals");
  });
}

function conditionOf(field: JsonObject, name: string, value: Json, expected: boolean, refuse: Refuse): JsonObject {
  const operator = OPERATORS[name] as (typeof OPERATORS)[string];
  return { field, expected, ...operator(value, (reason) => refuse(`${name} ${reason}`)) };
}

export function compileScope({ resourceType = "*", tags = {}, ...named }: WrittenScope, at: RefuseAt): JsonObject {
  const refuse = at("scope");
  const select = (label: string, keys: string[], wanted: Json, extra?: JsonObject): JsonObject => {
    const segments = keys.map((key) => ({ key, exact: true }));
    const field = { ...compileField(label, segments, refuse), ...extra };
    const values = Array.isArray(wanted) ? wanted : [wanted];
    const pattern = globPattern(values);
    return conditionOf(field, pattern ? "matches" : "in", pattern ?? values, false, refuse);
  };
  const types = [resourceType].flat().map((type) => type.toLowerCase());
  const pattern = globPattern(types);
  const conditions = [
    ...Object.entries(named).map(([key, wanted]) =>
      key === "name" ? select(key, [key], wanted, { caseless: ["azure"] }) : select(key, ["resourceGroup"], wanted),
    ),
    ...Object.entries(tags).map(([tag, wanted]) => select(`tags.${tag}`, ["tags", tag], wanted)),
  ];
  return { types, ...(pattern && { type_pattern: pattern }), conditions };
}

/** Undefined when no value holds `*`. */
function globPattern(values: readonly Json[]): string | undefined {
  const globs = values.map((value) => (typeof value === "string" ? value : renderJson(value)));
  if (!globs.some((glob) => glob.includes("*"))) return undefined;
  return `(?s)^(?:${globs.map((glob) => glob.split("*").map(literalPattern).join(".*")).join("|")})$`;
}

export function describeScope({ tags = {}, ...named }: WrittenScope): string {
  const parts: [string, Json][] = [
    ...Object.entries(named),
    ...Object.entries(tags).map(([tag, wanted]): [string, Json] => [`tags.${tag}`, wanted]),
  ];
  const described = parts.map(([key, wanted]) => `${key} ${Array.isArray(wanted) ? wanted.join(" or ") : wanted}`);
  return described.length > 0 ? ` with ${described.join(", ")}` : "";
}
