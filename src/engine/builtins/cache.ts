import type { Value } from "../../model/value.js";
import type { Builtin } from "./builtin.js";

const CAPACITY = 2000;

/** Remembers `compute`'s results. Keys can come from the input, so a full cache starts afresh. */
export function cached<Result extends object | symbol | null>(
  compute: (key: string) => Result,
): (key: string) => Result {
  const results = new Map<string, Result>();
  return (key) => {
    let result = results.get(key);
    if (result === undefined) {
      if (results.size >= CAPACITY) results.clear();
      result = compute(key);
      results.set(key, result);
    }
    return result;
  };
}

/** For a slow built-in whose one or two arguments, such as "512Mi", repeat from one resource to the next. */
export function remembered(builtin: Builtin): Builtin {
  const answers = new Map<Value | undefined, Map<Value | undefined, ReturnType<Builtin>>>();
  let count = 0;
  return (args, context) => {
    if (!args.every(isKey)) return builtin(args, context);
    let answer = answers.get(args[0])?.get(args[1]);
    if (answer !== undefined) return answer;
    if (++count % CAPACITY === 0) answers.clear();
    answer = builtin(args, context);
    answers.set(args[0], (answers.get(args[0]) ?? new Map()).set(args[1], answer));
    return answer;
  };
}

/** A map does not tell -0 from 0. */
function isKey(value: Value): boolean {
  return typeof value === "string" || (typeof value === "number" && !Object.is(value, -0));
}
