import { numberFromText } from "../../model/value.js";
import { floatOf, multiplyFloats, truncate } from "./big-float.js";
import { type Builtin, DEFER } from "./builtin.js";
import { remembered } from "./cache.js";
import { integerValue } from "./decimal.js";
import { onStrings } from "./operands.js";

const QUANTITY = /^(\d{1,30})(?:\.(\d{1,30}))?([a-z]*)$/i;
const PLACES = 10;

/** The factor of `k`, `ki`, `m`, `mi` and so on up to `ei`. */
function factorOf(unit: string): bigint | undefined {
  if (unit === "") return 1n;
  if (!/^[kmgtpe]i?$/.test(unit)) return undefined;
  return (unit.length === 2 ? 1024n : 1000n) ** BigInt("kmgtpe".indexOf(unit[0] as string) + 1);
}

function parseBytes(text: string): ReturnType<Builtin> {
  const [, whole, fraction = "", unit = ""] = QUANTITY.exec(text) ?? [];
  if (whole === undefined) return DEFER;
  const factor = factorOf(unit.toLowerCase().replace(/(?<=.)b$/, ""));
  if (factor === undefined) return undefined;
  const amount = floatOf({ negative: false, digits: BigInt(whole + fraction), exponent: -fraction.length });
  return integerValue(truncate(multiplyFloats(amount, floatOf({ negative: false, digits: factor, exponent: 0 }))));
}

function parse(text: string): ReturnType<Builtin> {
  const [, whole, fraction = "", unit = ""] = QUANTITY.exec(text) ?? [];
  if (whole === undefined) return DEFER;
  // OPA's milli is the double nearest to 0.001, so that even "1000m" is not quite 1 and prints with ten places.
  const [factor, divisor] = unit === "m" ? [BigInt(0.001 * 2 ** 62), 2n ** 62n] : [factorOf(unit.toLowerCase()), 1n];
  if (factor === undefined) return undefined;
  const top = BigInt(whole + fraction) * factor;
  const bottom = 10n ** BigInt(fraction.length) * divisor;
  if (top % bottom === 0n) return integerValue(top / bottom);
  const digits = String((top * 10n ** BigInt(PLACES) * 2n + bottom) / (2n * bottom)).padStart(PLACES + 1, "0");
  return numberFromText(`${digits.slice(0, -PLACES)}.${digits.slice(-PLACES)}`);
}

export const units: Record<string, Builtin> = {
  "units.parse": remembered(onStrings(parse)),
  "units.parse_bytes": remembered(onStrings(parseBytes)),
};
