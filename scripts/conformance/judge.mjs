import { runQuery } from "../../dist/index.js";

/** @typedef {import("./cases.mjs").Case} Case */

/**
 * Compiles a case to Wasm and runs it.
 * @param {Case} testCase
 * @returns {Promise<string | undefined>} how the outcome differs from the expected one, if it does
 */
export async function judge(testCase) {
  const { want_result, want_error_code, want_error, sort_bindings } = testCase;
  const wantedError = [want_error_code, want_error].filter(Boolean);
  let solutions;
  try {
    solutions = await solve(testCase);
  } catch (error) {
    // The Wasm target has its own words for a conflict.
    const parts = want_error_code === "eval_conflict_error" ? [want_error_code] : wantedError;
    if (parts.length > 0 && parts.every((part) => error.message.includes(part))) return undefined;
    return `wanted ${wantedError.join(": ") || "a result"}, got ${error}`;
  }
  const got = describe(
    solutions.map((solution) => solution.bindings),
    sort_bindings,
  );
  const wanted = wantedError.length > 0 ? wantedError.join(": ") : describe(want_result, sort_bindings);
  return got === wanted ? undefined : `wanted ${wanted}, got ${got}`;
}

/** @param {Case} testCase */
async function solve({ query, modules = [], input, input_term, data, env, strict_error }) {
  const sources = modules.map((text, i) => ({ path: `test-${i}.rego`, text }));
  const given = input_term === undefined ? input : runQuery([], { query: `x := ${input_term}` })[0].bindings.x;
  return runQuery(
    sources,
    { query },
    { input: given, data: data ?? undefined, host: { env }, showBuiltinErrors: strict_error },
  );
}

/**
 * Solutions are a set, as in OPA's own runner.
 * @param {Record<string, unknown>[]} solutions
 * @param {boolean} [ignoresOrder] whether each binding is an array in any order
 * @returns {string}
 */
function describe(solutions, ignoresOrder) {
  const describeOne = (bindings) => members(Object.entries(bindings), (value) => canonical(value, ignoresOrder));
  return `[${[...new Set(solutions.map(describeOne))].sort()}]`;
}

/**
 * JSON text that is the same for equal values. Written apart from the product's, so that it can catch it out.
 * @param {any} value
 * @param {boolean} [ignoresOrder]
 * @returns {string}
 */
function canonical(value, ignoresOrder) {
  if (typeof value === "string") return JSON.stringify(value.toWellFormed());
  if (typeof value !== "object" || value === null) return Number.isInteger(value) ? `${BigInt(value)}` : `${value}`;
  if (Array.isArray(value)) {
    const items = value.map((item) => canonical(item));
    return `[${ignoresOrder ? items.sort() : items}]`;
  }
  if ([Object.prototype, null].includes(Object.getPrototypeOf(value))) return members(Object.entries(value), canonical);
  if (value.members) return canonical(value.members, ignoresOrder);
  // A case's YAML holds a fraction only as a double.
  return value.entries ? members(value.entries, canonical) : canonical(Number(value.text));
}

/**
 * @param {[unknown, unknown][]} entries
 * @param {(value: unknown) => string} describeValue
 * @returns {string}
 */
function members(entries, describeValue) {
  const name = (key) => canonical(typeof key === "string" ? key : canonical(key));
  return `{${entries.map(([key, value]) => `${name(key)}:${describeValue(value)}`).sort()}}`;
}
