import { type Builtin, DEFER } from "./builtin.js";
import { integerValue } from "./decimal.js";
import { isInteger } from "./operands.js";

const MAX_SHIFT = 4096n;

function onIntegers(operation: (a: bigint, b: bigint) => bigint | typeof DEFER): Builtin {
  return (args) => {
    if (!args.every((arg) => isInteger(arg) || typeof arg === "bigint")) return DEFER;
    const [a = 0, b = 0] = args;
    const result = operation(BigInt(a), BigInt(b));
    return result === DEFER ? DEFER : integerValue(result);
  };
}

export const bits: Record<string, Builtin> = {
  "bits.and": onIntegers((a, b) => a & b),
  "bits.or": onIntegers((a, b) => a | b),
  "bits.xor": onIntegers((a, b) => a ^ b),
  "bits.negate": onIntegers((a) => ~a),
  "bits.lsh": onIntegers((a, shift) => (shift < 0n || shift > MAX_SHIFT ? DEFER : a << shift)),
  "bits.rsh": onIntegers((a, shift) => (shift < 0n || shift > MAX_SHIFT ? DEFER : a >> shift)),
};
