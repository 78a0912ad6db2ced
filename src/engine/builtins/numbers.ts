import { EvaluationError } from "../../errors.js";
import { isNumber, numberFromText, type Value } from "../value.js";
import { floatOf, truncate } from "./big-float.js";
import { type Builtin, DEFER } from "./builtin.js";
import { decimalParts } from "./decimal.js";
import { isInteger } from "./operands.js";

const MAX_RANGE = 5e7;

/** Go also reads `+5`, `007`, `.5` and `5.`, which become the JSON number of the same value. */
function toNumber([value]: readonly Value[]): ReturnType<Builtin> {
  if (value === null || typeof value === "boolean") return Number(value);
  if (typeof value !== "string") return isNumber(value) ? value : undefined;
  const match = /^(?:(-)|\+)?(?=\.?\d)(\d*)(?:\.(\d*))?([eE][+-]?\d{1,3})?$/.exec(value);
  if (match === null) return /^[+-]?0x|^[\d.+-]+e[+-]?\d+$|^[\d.e+-]+_/i.test(value) ? DEFER : undefined;
  if (!Number.isFinite(Number(value))) return undefined;
  const [, minus = "", whole = "", fraction, exponent = ""] = match;
  const point = fraction === undefined ? "" : `.${fraction || "0"}`;
  return numberFromText(minus + (whole.replace(/^0+/, "") || "0") + point + exponent);
}

function formatInt([number, base]: readonly Value[]): ReturnType<Builtin> {
  if (!isNumber(number) || (base !== 2 && base !== 8 && base !== 10 && base !== 16)) return undefined;
  if (isInteger(number) || typeof number === "bigint") return number.toString(base);
  const parts = decimalParts(number);
  return parts === undefined ? DEFER : truncate(floatOf(parts)).toString(base);
}

function range(from: Value | undefined, to: Value | undefined, step: Value | undefined): ReturnType<Builtin> {
  if (!isInteger(from) || !isInteger(to) || !isInteger(step)) return DEFER;
  if (step <= 0) return undefined;
  const length = Math.floor(Math.abs(to - from) / step) + 1;
  // Larger ones cannot fit in a policy's memory, and must not exhaust the host's first.
  if (length > MAX_RANGE) throw new EvaluationError(`a range of ${length} numbers is too large to hold in memory`);
  return Array.from({ length }, (_, i) => (from <= to ? from + i * step : from - i * step));
}

export const numbers: Record<string, Builtin> = {
  to_number: toNumber,
  format_int: formatInt,
  "numbers.range": ([from, to]) => range(from, to, 1),
  "numbers.range_step": ([from, to, step]) => range(from, to, step),
};
