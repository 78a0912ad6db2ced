import type { Host } from "../engine/builtins/builtin.js";
import { timedOut } from "../engine/evaluation.js";
import { fromWire, toWire, type Wire } from "../engine/wire.js";
import { EvaluationError } from "../model/errors.js";
import { renderJson } from "../model/render.js";
import type { JsonObject, Value } from "../model/value.js";
import { askOpa } from "../toolchain/opa.js";
import type { CompileOptions, Entrypoint, RegoSource } from "../toolchain/protocol.js";
import { Recorder, type Replay } from "./recorder.js";

export interface TraceOptions {
  events: "full" | "notes" | "fails";
  locations?: boolean | undefined;
  /** Shows the values of variables. */
  values?: boolean | undefined;
}

/** Asks for the values that the query gives to a variable. The last two turn off the interpreter's shortcuts. */
export interface AnswerOptions {
  variable: string;
  showBuiltinErrors?: boolean | undefined;
  withoutIndex?: boolean | undefined;
  withoutEarlyExit?: boolean | undefined;
}

export interface Interest {
  input?: Value | undefined;
  /** Replaces top-level keys of the data. */
  overlay?: JsonObject | undefined;
  trace?: TraceOptions | undefined;
  explain?: boolean | undefined;
  coverage?: boolean | undefined;
  answer?: AnswerOptions | undefined;
}

/** An expression that did not hold. A value's list is empty when it is undefined. */
export interface Failure {
  file: string;
  line: number;
  text: string;
  values: { text: string; value: Wire[] }[];
  causes: Failure[];
}

export interface Interpretation {
  trace?: { lines: string[]; lastFailure: string[] };
  failures?: { case?: Wire; failure: Failure }[];
  /** One for each solution. */
  answers?: Wire[];
  /** Why the interpreter stopped early. */
  error?: string;
}

export interface CoveredLines {
  covered: number[];
  uncovered: number[];
}

/** `start` comes once the policy is compiled, which the time limit does not count. */
type Question = { ask: "policy" | "start" } | { ask: "builtin"; name: string; args: Wire[] };

let sessions = 0;

/** A trace's lines, with the reason when it stops short. */
export function traceLines({ trace, error }: Interpretation): string[] {
  return [...(trace?.lines ?? []), ...(error ? [`the trace ends early: ${error}`] : [])];
}

/** OPA's interpreter, which goes over an evaluation again for its trace, coverage or failure. It gives no verdicts. */
export class Interpreter {
  /** Evaluate with its host, then `take` the replay that `run` needs. */
  readonly recorder: Recorder;
  readonly #session = ++sessions;
  readonly #reached: unknown[] = [];

  constructor(
    private readonly sources: readonly RegoSource[],
    private readonly options: CompileOptions & { tests?: boolean },
    private readonly data: JsonObject,
    private readonly host: Host,
  ) {
    this.recorder = new Recorder(host);
  }

  /** An entrypoint gives its value to the variable of `answer`. */
  run(query: string | Entrypoint, replay: Replay, { input, overlay = {}, ...interest }: Interest): Interpretation {
    const request = {
      ...interest,
      session: this.#session,
      ...(typeof query === "string" ? { query } : { entrypoint: query }),
      input: input === undefined ? [] : [toWire(input)],
      overlay: renderJson(overlay),
      hosted: this.recorder.names,
    };
    let deadline = Infinity;
    const interrupt = (): void => {
      if (Date.now() > deadline) throw timedOut(this.host);
    };
    const serve = (question: Question): unknown => {
      if (question.ask === "policy") return this.#policy();
      if (question.ask !== "builtin") {
        if (this.host.timeout) deadline = Date.now() + this.host.timeout;
        return null;
      }
      const answer = replay(question.name, question.args.map(fromWire));
      return answer === undefined ? [] : [toWire(answer)];
    };
    try {
      const reply = askOpa<Interpretation & { reached?: unknown[] }>("interpret", request, { serve, interrupt });
      for (const place of reply.reached ?? []) this.#reached.push(place);
      return reply;
    } catch (error) {
      if (error instanceof EvaluationError) return { error: error.reason };
      throw error;
    }
  }

  /** What the runs with `coverage` reached, for each source. The lines of tests are left out. */
  coverage(): CoveredLines[] {
    return askOpa("coverage", { session: this.#session, reached: this.#reached }, { serve: () => this.#policy() });
  }

  #policy(): unknown {
    const { capabilities, tests } = this.options;
    return { sources: this.sources, capabilities, tests, data: renderJson(this.data) };
  }
}
