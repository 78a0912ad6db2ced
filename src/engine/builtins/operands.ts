import { RegoSet, type Value } from "../../model/value.js";
import { type Builtin, DEFER } from "./builtin.js";

/** A plain integer that a double holds exactly. */
export function isInteger(value: Value | undefined): value is number {
  return Number.isSafeInteger(value);
}

export function membersOf(value: Value | undefined): readonly Value[] | undefined {
  if (Array.isArray(value)) return value;
  return value instanceof RegoSet ? value.members : undefined;
}

/** A built-in that takes only strings. Those that are not valid UTF-8 are left to OPA, which works on bytes. */
export function onStrings(implementation: (a: string, b: string, c: string) => ReturnType<Builtin>): Builtin {
  return (args) => {
    for (const arg of args) {
      if (typeof arg !== "string") return undefined;
      if (!arg.isWellFormed()) return DEFER;
    }
    return implementation(args[0] as string, args[1] as string, args[2] as string);
  };
}

export function isText(value: Value | undefined): value is string {
  return typeof value === "string" && value.isWellFormed();
}
