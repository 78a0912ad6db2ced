import { isNumber, jsonNumberText, numberText, type Value } from "../../model/value.js";
import { type Builtin, DEFER } from "./builtin.js";
import { cached } from "./cache.js";
import { generalText } from "./decimal.js";
import { isInteger } from "./operands.js";
import { printedByOpa } from "./quoting.js";

interface Directive {
  /** The literal text that leads up to the directive. */
  before: string;
  verb: string;
  flag: string;
  width: number;
  precision: number | undefined;
}

interface Format {
  directives: Directive[];
  after: string;
}

/** What OPA hands to Go's `fmt`: every value other than a number becomes a string first. */
type Argument =
  { type: "string"; text: string } | { type: "int64"; text: string } | { type: "float64"; text: string; float: number };

/** Verbs that Go accepts for each type. Any other prints as `%!verb(type=value)`. */
const VERBS = { string: "vsqxX", int64: "vdbcoOqxXU", float64: "vbeEfFgGxX" };

const parseFormat = cached((format): Format | typeof DEFER => {
  const directives: Directive[] = [];
  const pattern = /%%|%([-0]?)([1-9]\d{0,2})?(?:\.(\d{1,2}))?([a-oq-vx-zA-SU-Z])/y;
  let before = "";
  let from = 0;
  for (let at = format.indexOf("%"); at >= 0; at = format.indexOf("%", from)) {
    pattern.lastIndex = at;
    const match = pattern.exec(format);
    if (match === null) return DEFER;
    const [, flag = "", width = 0, precision, verb] = match;
    before += format.slice(from, at);
    from = pattern.lastIndex;
    if (verb === undefined) {
      before += "%";
      continue;
    }
    const places = precision === undefined ? undefined : Number(precision);
    directives.push({ before, verb, flag, width: Number(width), precision: places });
    before = "";
  }
  return { directives, after: before + format.slice(from) };
});

export const sprintf: Builtin = ([template, values]) => {
  if (typeof template !== "string" || !Array.isArray(values)) return undefined;
  const format = parseFormat(template);
  if (format === DEFER) return DEFER;
  const { directives } = format;
  let text = "";
  for (let i = 0; i < directives.length; i++) {
    const directive = directives[i] as Directive;
    const piece = i < values.length ? formatValue(directive, values[i] as Value) : `%!${directive.verb}(MISSING)`;
    if (piece === undefined) return DEFER;
    text += directive.before + piece;
  }
  text += format.after;
  if (values.length <= directives.length) return text;
  const extra = values.slice(directives.length).map(toArgument);
  if (!extra.every((argument) => argument !== undefined)) return DEFER;
  return `${text}%!(EXTRA ${extra.map((argument) => `${argument.type}=${argument.text}`).join(", ")})`;
};

function formatValue(directive: Directive, value: Value): string | undefined {
  const { verb, width, precision } = directive;
  const isPlain = width === 0 && precision === undefined;
  if (isPlain && typeof value === "string" && (verb === "v" || verb === "s")) return value;
  if (isPlain && isInteger(value) && (verb === "v" || verb === "d")) return String(value);
  const argument = toArgument(value);
  if (argument === undefined) return undefined;
  if (VERBS[argument.type].includes(verb)) {
    const text = applyVerb(directive, argument);
    return text === undefined || width === 0 ? text : pad(directive, text, argument.type !== "string");
  }
  return isPlain ? `%!${verb}(${argument.type}=${argument.text})` : undefined;
}

function toArgument(value: Value): Argument | undefined {
  if (!isNumber(value)) {
    const text = typeof value === "string" ? value : printedByOpa(value);
    return text === undefined ? undefined : { type: "string", text };
  }
  const text = numberText(value);
  if (!/[._eE]/.test(text)) {
    const integer = BigInt(text);
    return BigInt.asIntN(64, integer) === integer ? { type: "int64", text: String(integer) } : undefined;
  }
  const float = Number(jsonNumberText(value));
  if (!Number.isFinite(float) || Object.is(float, -0)) return undefined;
  if (float === 0) return { type: "float64", text: "0", float };
  const [mantissa = "", power] = Math.abs(float).toExponential().split("e");
  const shortest = generalText({ digits: mantissa.replace(".", ""), point: Number(power) + 1 });
  return { type: "float64", text: float < 0 ? `-${shortest}` : shortest, float };
}

function applyVerb({ verb, precision }: Directive, argument: Argument): string | undefined {
  if (argument.type === "float64" && verb === "f") return fixed(argument.float, precision ?? 6);
  if (precision !== undefined) return undefined;
  if (verb === "v" || verb === "s" || verb === "d" || verb === "g") return argument.text;
  if (verb === "q" && argument.type === "string") return printedByOpa(argument.text);
  if (argument.type !== "int64") return undefined;
  const radix = verb === "x" ? 16 : verb === "o" ? 8 : verb === "b" ? 2 : undefined;
  return radix && BigInt(argument.text).toString(radix);
}

/** `toFixed` rounds an exact tie away from zero, and Go to the even digit. */
function fixed(float: number, places: number): string | undefined {
  if (Math.abs(float) >= 1e21) return undefined;
  if (Math.abs(float * 2 ** (places + 1)) % 2 !== 1) return float.toFixed(places);
  const truncated = float.toFixed(places + 1).replace(/\.?5$/, "");
  return Number(truncated.at(-1)) % 2 === 0 ? truncated : float.toFixed(places);
}

function pad({ flag, width }: Directive, text: string, isNumeric: boolean): string {
  const missing = Math.max(0, width - [...text].length);
  if (flag === "-") return text + " ".repeat(missing);
  if (flag === "") return " ".repeat(missing) + text;
  const zeros = "0".repeat(missing);
  return isNumeric && text.startsWith("-") ? `-${zeros}${text.slice(1)}` : zeros + text;
}
