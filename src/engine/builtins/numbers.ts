import { EvaluationError } from "../../model/errors.js";
import { isNumber, numberFromText, type Value } from "../../model/value.js";
import { floatOf, truncate } from "./big-float.js";
import { type Builtin, DEFER } from "./builtin.js";
import { decimalParts } from "./decimal.js";
import { isInteger } from "./operands.js";

const MAX_RANGE = 5e7;

const DECIMAL = /^[+-]?(?=\.?\d)\d*(?:\.\d*)?(e[+-]?\d+)?$/i;
const HEXADECIMAL = /^[+-]?0x(?=_?\.?[\da-f])[\da-f_]*(?:\.[\da-f_]*)?p[+-]?[\d_]+$/i;

/** Go also reads `+5`, `007`, `.5` and `1_000`, and OPA keeps each as it is spelled. */
function toNumber([value]: readonly Value[]): ReturnType<Builtin> {
  if (value === null || typeof value === "boolean") return Number(value);
  if (typeof value !== "string") return isNumber(value) ? value : undefined;
  const text = value.includes("_") ? value.replace(/(?<=\d)_(?=\d)/g, "") : value;
  const match = DECIMAL.exec(text);
  if (match === null && HEXADECIMAL.test(value))
    throw new EvaluationError("to_number got a hexadecimal fraction, such as 0x1p4; write it in decimal notation");
  if (match === null || !Number.isFinite(Number(text))) return undefined;
  return (match[1] ?? "").length > 5 ? DEFER : numberFromText(value);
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
  // A longer range cannot fit in a policy's memory, and building it could exhaust the host's memory first.
  if (length > MAX_RANGE) throw new EvaluationError(`a range of ${length} numbers is too large to hold in memory`);
  return Array.from({ length }, (_, i) => (from <= to ? from + i * step : from - i * step));
}

export const numbers: Record<string, Builtin> = {
  to_number: toNumber,
  format_int: formatInt,
  "numbers.range": ([from, to]) => range(from, to, 1),
  "numbers.range_step": ([from, to, step]) => range(from, to, step),
};
