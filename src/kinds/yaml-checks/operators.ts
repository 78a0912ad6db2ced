import { isValidPattern } from "../../engine/builtins/pattern.js";
import { renderJson } from "../../model/render.js";
import { isNumber, isObject, type Json, type JsonObject } from "../../model/value.js";
import type { Refuse } from "./field.js";

/** An operator with its value, as policy/yaml-checks takes it. */
export interface Test extends JsonObject {
  test: "among" | "matches" | "contains" | "ordered";
  value: Json;
  negated: boolean;
  /** A list is tested item by item. */
  opens_lists: boolean;
  /** The answer depends on what a list or mapping holds, and not only on its being there. */
  reads_within: boolean;
  /** Completes "expected the field to". */
  phrase: string;
}

type Operator = (value: Json, refuse: Refuse) => Test;

const SCALES: readonly (readonly [string, RegExp])[] = [
  ["version", /^v?\d+(\.\d+){1,3}$/],
  ["quantity", /^[+-]?(\d+\.?\d*|\.\d+)([KMGTPE]i|[mkMGTPE])?$/],
  ["time", /^\d{4}-\d\d-\d\d(T\d\d:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d:\d\d))?$/],
];

const equals: Operator = (value) => among([value], value === null ? "be unset" : `be ${renderJson(value)}`);

const isIn: Operator = (value, refuse) =>
  Array.isArray(value) && value.length > 0
    ? among(value, `be one of ${value.map((each) => renderJson(each)).join(", ")}`)
    : refuse("takes a list of values, such as [a, b]");

const exists: Operator = (value, refuse) =>
  typeof value === "boolean"
    ? { ...among([null], value ? "be set" : "be unset"), negated: value }
    : refuse("takes true or false");

const matches: Operator = (value, refuse) => {
  if (typeof value !== "string") return refuse("takes a regular expression, in quotes");
  if (isValidPattern(value) !== true) refuse(`takes an RE2 regular expression, which ${renderJson(value)} is not`);
  return { test: "matches", value, negated: false, opens_lists: true, reads_within: true, phrase: `match ${value}` };
};

const contains: Operator = (value, refuse) => {
  if (value === null || Array.isArray(value)) refuse("takes one value");
  const phrase = `contain ${renderJson(value)}`;
  return { test: "contains", value, negated: false, opens_lists: false, reads_within: true, phrase };
};

export const OPERATORS: Readonly<Record<string, Operator>> = {
  equals,
  notEquals: not(equals),
  in: isIn,
  notIn: not(isIn),
  exists,
  matches,
  notMatches: not(matches),
  contains,
  notContains: not(contains),
  greaterThan: comparison("more than", ["greater"]),
  greaterThanOrEqual: comparison("at least", ["greater", "equal"]),
  lessThan: comparison("less than", ["less"]),
  lessThanOrEqual: comparison("at most", ["less", "equal"]),
  minCount: size("at least", ["greater", "equal"]),
  maxCount: size("at most", ["less", "equal"]),
};

function among(values: Json[], phrase: string): Test {
  const reads_within = values.some((value) => value !== null);
  const opens_lists = reads_within && !values.some((value) => Array.isArray(value) || isObject(value));
  return { test: "among", value: values, negated: false, opens_lists, reads_within, phrase };
}

function not(operator: Operator): Operator {
  return (value, refuse) => {
    const test = operator(value, refuse);
    return { ...test, negated: true, phrase: value === null ? "be set" : `not ${test.phrase}` };
  };
}

function comparison(words: string, orders: string[]): Operator {
  return (limit, refuse) => {
    const text = typeof limit === "string" ? limit : "";
    const scale = isNumber(limit) ? "quantity" : SCALES.find(([, pattern]) => pattern.test(text))?.[0];
    if (scale === undefined || (scale === "time" && !isRealDate(text))) {
      return refuse('takes a number, a quantity such as 512Mi, a version such as "1.30", or a date such as 2030-01-31');
    }
    const phrase = `be ${words} ${text || renderJson(limit)}`;
    const value = { scale, limit, orders };
    return { test: "ordered", value, negated: false, opens_lists: true, reads_within: true, phrase };
  };
}

/** JavaScript reads 30 February as a day in March, which Rego refuses; and Rego's times span 1678 to 2262. */
function isRealDate(text: string): boolean {
  const day = text.slice(0, 10);
  return !Number.isNaN(Date.parse(text)) && new Date(day).toISOString().startsWith(day) && day > "1678" && day < "2262";
}

function size(words: string, orders: string[]): Operator {
  return (limit, refuse) => {
    if (typeof limit !== "number" || !Number.isInteger(limit) || limit < 0) refuse("takes a whole number");
    const phrase = `have ${words} ${limit} ${limit === 1 ? "item" : "items"}`;
    const value = { scale: "count", limit, orders };
    return { test: "ordered", value, negated: false, opens_lists: false, reads_within: false, phrase };
  };
}
