import { lazyDependency } from "../../assets.js";

/** A variable that is absent may still come from `--build-arg` or from the base image. */
export type Variables = ReadonlyMap<string, string>;

const re2 = lazyDependency<typeof import("re2js")>("re2js");

/** Each line can double a variable's length, so a longer value counts as unknown. */
const MAX_VALUE_LENGTH = 65_536;
const MAX_NESTING = 100;
const NAME = /\d+|[\p{L}\d_]+/uy;
const OPERATOR = /:?[-+?]|##?|%%?|\/\/?/y;

/** Removes a word's quotes and fills in its variables, as BuildKit does. What has no known value stays as written. */
export function expandWord(word: string, variables: Variables, escapeMark = "\\"): string {
  let at = 0;
  let depth = 0;

  function take(pattern: RegExp): string {
    pattern.lastIndex = at;
    const found = pattern.exec(word)?.[0] ?? "";
    at += found.length;
    return found;
  }

  /** A pattern keeps its escapes, since they tell a wildcard from the character. */
  function readUntil(stop: string | undefined, isPattern = false): string {
    let text = "";
    while (at < word.length) {
      const character = word.charAt(at++);
      if (character === stop) break;
      if (character === "$") text += readReference(text.length);
      else if (character === escapeMark) text += readEscaped(stop === '"', isPattern);
      else if (stop !== '"' && character === '"') text += readUntil('"');
      else if (stop !== '"' && character === "'") text += take(/[^']*'?/y).replace(/'$/, "");
      else text += character;
    }
    return text;
  }

  function readEscaped(inQuotes: boolean, isPattern: boolean): string {
    if (inQuotes && !['"', "$", escapeMark].includes(word.charAt(at))) return escapeMark;
    return (isPattern ? "\\" : "") + word.charAt(at++);
  }

  function readReference(lengthSoFar: number): string {
    const start = at - 1;
    const isBraced = depth < MAX_NESTING && take(/\{/y) !== "";
    const known = variables.get(take(NAME));
    const value = isBraced ? readOperation(known) : known;
    return value === undefined || lengthSoFar + value.length > MAX_VALUE_LENGTH ? word.slice(start, at) : value;
  }

  function readOperation(value: string | undefined): string | undefined {
    const operator = take(OPERATOR);
    const isReplacement = operator.startsWith("/");
    depth++;
    const operand = readUntil(isReplacement ? "/" : "}", /^[#%/]/.test(operator));
    const replacement = isReplacement ? readUntil("}") : "";
    depth--;
    if (operator === "") return operand === "" ? value : undefined;
    if (operator.endsWith("?")) return value;
    const isSet = value !== undefined && !(value === "" && operator.startsWith(":"));
    if (operator.endsWith("-")) return isSet ? value : operand;
    if (operator.endsWith("+")) return isSet ? operand : "";
    return value === undefined || value.includes("$") ? undefined : edited(value, operator, operand, replacement);
  }

  return readUntil(undefined);
}

/** The patterns come from the file, so they run in linear time. */
function edited(value: string, operator: string, pattern: string, replacement: string): string | undefined {
  const { RE2JS } = re2();
  const steps = (pattern.match(/\\.|./gsu) ?? []).map((step) =>
    step === "*"
      ? /^[#%]$/.test(operator)
        ? ".*?"
        : ".*"
      : step === "?"
        ? "."
        : RE2JS.quote(step.replace(/^\\(?=.)/, "")),
  );
  if (operator.startsWith("/")) {
    if (value.length * replacement.length > MAX_VALUE_LENGTH) return undefined;
    const matcher = RE2JS.compile(steps.join("")).matcher(value);
    let [result, end] = ["", 0];
    while (matcher.find()) {
      [result, end] = [result + value.slice(end, matcher.start()) + replacement, matcher.end()];
      if (operator === "/" || end === value.length) break;
    }
    return result + value.slice(end);
  }
  const kept = { "#": "^%s(.*)$", "##": "^%s(.*?)$", "%": "^(.*)%s$", "%%": "^(.*?)%s$" }[operator] as string;
  const matcher = RE2JS.compile(kept.replace("%s", () => steps.join(""))).matcher(value);
  return matcher.find() ? (matcher.group(1) ?? "") : value;
}
