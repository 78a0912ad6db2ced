import type { NamespaceResult } from "../../check/rule-set.js";
import type { JsonObject, Value } from "../../model/value.js";
import { type Interpreter, traceLines } from "../../policy/interpreter.js";
import type { Namespace } from "../../policy/reporting.js";
import { exceptionQuery } from "./exception-query.js";

/** Adds conftest's traces to the results of the evaluation just made: for each rule, its exceptions and then itself. */
export function withTraces(
  results: readonly NamespaceResult[],
  namespaces: readonly Namespace[],
  interpreter: Interpreter,
  { input, overlay }: { input: Value; overlay: JsonObject | undefined },
): NamespaceResult[] {
  const replay = interpreter.recorder.take();
  const trace = (query: string, passed: boolean): NonNullable<NamespaceResult["traces"]>[number] => {
    const interpreted = interpreter.run(query, replay, { input, overlay, trace: { events: "full" } });
    return { query, passed, lines: traceLines(interpreted) };
  };
  return results.map((result, i) => {
    const { name, rules } = namespaces[i] as Namespace;
    const traces = rules.flatMap((rule) => {
      const query = `data.${name}.${rule.name}`;
      const passed = !result.violations.some(({ metadata }) => metadata?.query === query);
      return [trace(exceptionQuery(name, rule.name).query, true), trace(query, passed)];
    });
    return { ...result, traces };
  });
}
