import { objectOf } from "../../model/order.js";
import { renderRego } from "../../model/render.js";
import type { Value } from "../../model/value.js";
import { opaVersion } from "../../version.js";
import type { Builtin, BuiltinContext } from "./builtin.js";
import { isInteger } from "./operands.js";

/** Equal arguments get the same answer for the rest of the evaluation. */
export function oncePerEvaluation(
  name: string,
  answer: (args: readonly Value[], context: BuiltinContext) => Value | undefined,
): Builtin {
  return (args, context) => {
    const key = name + renderRego(args as Value[]);
    if (!context.memo.has(key)) context.memo.set(key, answer(args, context));
    return context.memo.get(key);
  };
}

const randomBelow = oncePerEvaluation("rand.intn", (args, context) => {
  const [label, limit] = args;
  if (typeof label === "string" && isInteger(limit)) return Math.floor(Math.random() * limit);
  return context.callOpa("rand.intn", args);
});

export const environment: Record<string, Builtin> = {
  "rand.intn": ([label = null, limit = null], context) =>
    randomBelow([label, isInteger(limit) ? Math.abs(limit) : limit], context),
  "uuid.rfc4122": oncePerEvaluation("uuid.rfc4122", () => crypto.randomUUID()),
  "opa.runtime": (_, { host }) => ({
    env: objectOf(Object.entries(host.env ?? {}).filter((entry): entry is [string, string] => entry[1] !== undefined)),
    version: opaVersion,
    commit: "",
  }),
  // Notes appear in traces, which OPA's interpreter produces.
  trace: ([note]) => typeof note === "string" || undefined,
};
