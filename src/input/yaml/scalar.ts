export type Scalar = null | boolean | number | bigint | string;

const WORDS = new Map<string, Scalar>([
  ...spellings("y Y yes Yes YES on On ON true True TRUE", true),
  ...spellings("n N no No NO off Off OFF false False FALSE", false),
  ...spellings("~ null Null NULL", null),
  ...spellings(".nan .NaN .NAN", Number.NaN),
  ...spellings(".inf .Inf .INF +.inf +.Inf +.INF", Number.POSITIVE_INFINITY),
  ...spellings("-.inf -.Inf -.INF", Number.NEGATIVE_INFINITY),
]);

const INTEGER = /^([-+]?)(0x[\da-f]+|0o?[0-7]+|0b[01]+|0|[1-9]\d*)$/i;
const FLOAT = /^[-+]?(?:\.\d+|\d+(?:\.\d*)?)(?:e[-+]?\d+)?$/i;
const FRACTION = /^\.\d+(?:_\d+)*(?:e[-+]?\d+(?:_\d+)*)?$/i;

function spellings(words: string, value: Scalar): [string, Scalar][] {
  return words.split(" ").map((word) => [word, value]);
}

/** What Kubernetes makes of an unquoted scalar: YAML 1.1's booleans, Go's integer syntax, and dates as strings. */
export function resolvePlain(text: string): Scalar {
  if (text.length === 0) return null;
  const first = text.charCodeAt(0);
  if (first >= 0x30 && first <= 0x39 && String(Number(text) | 0) === text) return Number(text) | 0;
  if (text.length <= 5) {
    const word = WORDS.get(text);
    if (word !== undefined) return word;
  }
  if (first > 0x39 || first < 0x2b) return text;
  if (first === 0x2e && !FRACTION.test(text)) return text;
  const digits = text.includes("_") ? text.replaceAll("_", "") : text;
  if (!INTEGER.test(digits) && !FLOAT.test(digits)) return text;
  return resolveNumber(digits) ?? text;
}

function resolveNumber(digits: string): number | bigint | undefined {
  const number = Number(digits);
  if (Number.isSafeInteger(number) && String(number) === digits) return number;
  const integer = readInteger(digits);
  if (integer !== undefined) return Number.isSafeInteger(Number(integer)) ? Number(integer) : integer;
  return FLOAT.test(digits) && Number.isFinite(number) ? number || 0 : undefined;
}

function readInteger(digits: string): bigint | undefined {
  const [, sign, magnitude] = INTEGER.exec(digits) ?? [];
  if (magnitude === undefined || magnitude.length > 308) return undefined;
  const unsigned = BigInt(magnitude.replace(/^0(?=\d)/, "0o"));
  const integer = sign === "-" ? -unsigned : unsigned;
  const fits = integer >= -(2n ** 63n) && integer < 2n ** (sign ? 63n : 64n);
  return fits || !magnitude.startsWith("0") ? integer : undefined;
}

/** Undefined when the text does not fit the tag. A tag of the file's own, such as `!Ref`, leaves a string. */
export function resolveTagged(tag: string, text: string): Scalar | undefined {
  const value = resolvePlain(text);
  const numeric = typeof value === "number" || typeof value === "bigint";
  switch (/^(?:!!|!<tag:yaml\.org,2002:)(\w+)>?$/.exec(tag)?.[1]) {
    case "null":
      return value === null ? null : undefined;
    case "bool":
      return typeof value === "boolean" ? value : undefined;
    case "int":
      return numeric && INTEGER.test(text.replaceAll("_", "")) ? value : undefined;
    case "float":
      return numeric ? value : undefined;
    case "binary":
      return /^[\w+/=\n]*$/.test(text) ? Buffer.from(text, "base64").toString() : undefined;
    default:
      return text;
  }
}

/** JSON has only string keys. Kubernetes prints a fractional key with the digits of a 32-bit float. */
export function keyText(key: NonNullable<Scalar>, written: string): string {
  if (typeof key !== "number" || INTEGER.test(written.replaceAll("_", ""))) return String(key);
  const single = Math.fround(key);
  if (!Number.isFinite(single)) return Number.isNaN(single) ? ".nan" : single > 0 ? ".inf" : "-.inf";
  if (single === 0) return written.startsWith("-") ? "-0" : "0";
  let precision = 0;
  while (Math.fround(Number(single.toExponential(precision))) !== single) precision++;
  const [mantissa, exponent] = single.toExponential(precision).split("e") as [string, string];
  if (Number(exponent) >= -4 && Number(exponent) < 6) {
    return String(Number(`${mantissa}e${exponent}`));
  }
  return `${mantissa}e${exponent[0]}${exponent.slice(1).padStart(2, "0")}`;
}
