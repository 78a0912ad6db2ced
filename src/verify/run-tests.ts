import type { Host } from "../engine/builtins/builtin.js";
import { EvaluationError } from "../model/errors.js";
import type { Notice } from "../model/notice.js";
import type { JsonObject, Value } from "../model/value.js";
import { type Interpretation, Interpreter, type TraceOptions } from "../policy/interpreter.js";
import type { Program, ProgramOptions } from "../policy/program.js";
import type { RegoSource } from "../toolchain/protocol.js";
import { type Case, casesOf } from "./cases.js";
import type { Test, TestCatalogue } from "./tests.js";

export interface TestExecution {
  test: Test;
  status: "passed" | "failed" | "skipped" | "error";
  value?: Value | undefined;
  cases: Case[];
  prints: string[];
  /** Why each file or text that the test parsed was undefined. */
  unreadable: string[];
  notices: Notice[];
  milliseconds: number;
  error?: EvaluationError | undefined;
  /** Present when the test failed, or a trace or coverage was asked for. */
  interpreted?: Interpretation | undefined;
}

export interface RunContext {
  data: JsonObject;
  host: Host;
  compile: ProgramOptions;
  coverage: boolean;
  /** How to trace a test that ended so, if at all. */
  traceOf(status: TestExecution["status"]): TraceOptions | undefined;
}

/** Each test is an evaluation of its own, with its own clock and time limit. */
export function runTests(
  sources: readonly RegoSource[],
  program: Program<TestCatalogue>,
  tests: readonly Test[],
  { data, host, compile, coverage, traceOf }: RunContext,
): { executions: TestExecution[]; interpreter: Interpreter } {
  let announced: Value[] = [];
  const announce = ([key = null]: readonly Value[]): true => {
    announced.push(key);
    return true;
  };
  let unreadable: string[] = [];
  const onUnreadable = (reason: string): void => void unreadable.push(reason);
  let notices: Notice[] = [];
  const onNotice = (notice: Notice): void => void notices.push(notice);
  const interpreter = new Interpreter(sources, { ...compile, tests: true }, data, host);
  const { recorder } = interpreter;
  const builtins = { ...recorder.host.builtins, "internal.test_case": announce };
  const evaluator = program.evaluator({ ...recorder.host, builtins, onUnreadable, onNotice }, data);

  const executions = tests.map((test): TestExecution => {
    unreadable = [];
    notices = [];
    const execution: TestExecution = {
      test,
      status: "skipped",
      cases: [],
      prints: [],
      unreadable,
      notices,
      milliseconds: 0,
    };
    if (test.kind === "todo") return execution;
    announced = [];
    const start = performance.now();
    try {
      if (test.kind === "function") throw new EvaluationError("a test takes no arguments; rename this function");
      const onPrint = (line: string): void => void execution.prints.push(line);
      [execution.value] = evaluator.evaluate([{ entrypoint: test.ref }], { onPrint });
      if (test.kind === "cases") execution.cases = casesOf(execution.value, announced);
      execution.status = holds(execution) ? "passed" : "failed";
    } catch (error) {
      if (!(error instanceof EvaluationError)) throw error;
      Object.assign(execution, { status: "error", error });
    }
    execution.milliseconds = performance.now() - start;

    const replay = recorder.take();
    const interest = { coverage, trace: traceOf(execution.status), explain: execution.status === "failed" };
    if (!execution.error && Object.values(interest).some(Boolean)) {
      execution.interpreted = interpreter.run(test.ref, replay, interest);
    }
    return execution;
  });
  return { executions, interpreter };
}

function holds({ test, value, cases }: TestExecution): boolean {
  return test.kind === "cases" ? value !== undefined && cases.every(({ passed }) => passed) : value === true;
}
