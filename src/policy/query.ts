import type { Host } from "../engine/builtins/builtin.js";
import type { JsonObject, Value, ValueObject } from "../model/value.js";
import type { QueryExpression, RegoSource } from "../toolchain/protocol.js";
import { buildProgram, type ProgramOptions } from "./program.js";

export interface Query {
  query: string;
  package?: string | undefined;
  imports?: string[] | undefined;
}

export interface QuerySolution {
  expressions: (QueryExpression & { value: Value })[];
  bindings: ValueObject;
}

export interface QueryOptions extends ProgramOptions {
  input?: Value | undefined;
  data?: JsonObject | undefined;
  host?: Host | undefined;
  onPrint?: ((line: string) => void) | undefined;
}

/** Every solution of a query, in the order that OPA finds them. */
export function runQuery(sources: readonly RegoSource[], query: Query, options: QueryOptions = {}): QuerySolution[] {
  const entrypoint = "query";
  const target = {
    key: JSON.stringify([entrypoint, query]),
    choose: () => ({ entrypoints: [{ name: entrypoint, ...query }], catalogue: null }),
  };
  const program = buildProgram(sources, target, options);
  const evaluator = program.evaluator(options.host ?? {}, options.data ?? {});
  const [solutions] = evaluator.evaluate([{ entrypoint, input: options.input }], { onPrint: options.onPrint });
  const expressions = program.facts.expressions[entrypoint] ?? [];
  return (solutions as [Value[], ValueObject][]).map(([values, bindings]) => ({
    expressions: expressions.map((expression, i) => ({ ...expression, value: values[i] as Value })),
    bindings,
  }));
}
