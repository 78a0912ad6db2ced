import { matches } from "../../engine/builtins/pattern.js";
import type { Field } from "./field.js";

export interface Assertion {
  field: Field;
  /** `some` is one or more. */
  count: number | "some";
  /** A regular expression that a message must match to be counted. */
  pattern: string | undefined;
}

/** YAML reads a bare `yes` or `no` as a boolean. */
const COUNTS: Readonly<Record<string, Assertion["count"]>> = { yes: "some", true: "some", no: 0, false: 0 };

export function readAssertion(field: Field): Assertion {
  field.allowOnly(["violations", "message"]);
  const [violations, message] = [field.at("violations"), field.at("message")];
  const { value = "yes" } = violations;
  const isCount = typeof value === "number" && Number.isInteger(value) && value >= 0;
  if (!isCount && !Object.hasOwn(COUNTS, String(value)))
    violations.fail(`${violations.name} must be yes, no or a count`);
  const pattern = message.text();
  if (pattern !== undefined && typeof matches(pattern, "") !== "boolean") {
    message.fail(`${message.name} is not a regular expression`);
  }
  return { field, count: isCount ? value : (COUNTS[String(value)] as Assertion["count"]), pattern };
}

/** Undefined when the assertion holds. */
export function whyItFails({ count, pattern }: Assertion, messages: readonly string[]): string | undefined {
  const found = messages.filter((message) => pattern === undefined || matches(pattern, message) === true).length;
  if (count === "some" ? found > 0 : found === count) return undefined;
  const wanted = count === "some" ? "a violation" : count === 1 ? "1 violation" : `${count || "no"} violations`;
  return `expected ${wanted}${pattern === undefined ? "" : ` matching /${pattern}/`}, and got ${found || "none"}`;
}
