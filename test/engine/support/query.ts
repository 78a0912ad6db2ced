import { type EvaluateOptions, evaluate } from "policycheck";

/** The value of a query's last expression in its first solution, or `undefined` if it has none. */
export async function answerTo(query: string, options: EvaluateOptions = {}) {
  const [solution] = await evaluate(query, options);
  return solution?.expressions.at(-1)?.value;
}
