import { evaluate } from "../../dist/index.js";

/** @typedef {import("./cases.mjs").Case} Case */

/** Some cases look these up, which asks no name server. No other host is allowed. */
const ADDRESSES = ["10.0.0.0", "::"];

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
function solve({ query, modules = [], input, input_term, data, env, strict_error, regoVersion }) {
  // JSON input cannot hold the sets that a term can.
  return evaluate(input_term === undefined ? query : `${query} with input as ${input_term}`, {
    modules: Object.fromEntries(modules.map((text, i) => [`test-${i}.rego`, text])),
    input,
    data,
    env,
    showBuiltinErrors: strict_error,
    regoVersion,
    allowNet: ADDRESSES,
    cacheDir: false,
  });
}

/**
 * Solutions are a set, as in OPA's own runner.
 * @param {Record<string, unknown>[]} solutions
 * @param {boolean} [ignoresOrder] whether each binding is an array in any order
 * @returns {string}
 */
function describe(solutions, ignoresOrder) {
  const describeOne = (bindings) =>
    `{${Object.entries(bindings)
      .map(([name, value]) => `${name}:${canonical(value, ignoresOrder)}`)
      .sort()}}`;
  return `[${[...new Set(solutions.map(describeOne))].sort()}]`;
}

/**
 * Text that is the same for equal values.
 * @param {unknown} value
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
  const members = Object.entries(value).map(([key, member]) => `${canonical(key)}:${canonical(member)}`);
  return `{${members.sort()}}`;
}
