import type { Host } from "../engine/builtins/builtin.js";
import { type Call, type EvaluateOptions, Evaluator } from "../engine/evaluator.js";
import type { PolicyModule } from "../engine/instance.js";
import { fromWire } from "../engine/wire.js";
import { EvaluationError, type Place } from "../model/errors.js";
import { compareValues, setOf } from "../model/order.js";
import { type JsonObject, RegoSet, type Value } from "../model/value.js";
import type { CompileOptions, Entrypoint, ModuleOutline, RegoSource } from "../toolchain/protocol.js";
import { Interpreter } from "./interpreter.js";
import { Recorder, type Replay } from "./recorder.js";

/** What a module was compiled from. */
export interface Origin {
  sources: readonly RegoSource[];
  modules: readonly ModuleOutline[];
  entrypoints: readonly Entrypoint[];
  options: CompileOptions;
}

/** The rule whose value an entrypoint gives, or for a set, whose members it gives some of. */
interface Subject {
  ref: string;
  place: Place;
}

/** Has OPA's interpreter repeat every evaluation, and throws unless it gives each rule the same value. */
export class CrossCheckingEvaluator extends Evaluator {
  readonly #recorder: Recorder;
  readonly #subjects: Map<string, Subject>;
  readonly #interpreterOn: (data: JsonObject) => Interpreter;
  #interpreter: Interpreter;

  constructor(
    module: PolicyModule,
    host: Host,
    data: JsonObject,
    private readonly origin: Origin,
  ) {
    const recorder = new Recorder(host);
    super(module, recorder.host, data);
    this.#recorder = recorder;
    this.#subjects = new Map(origin.entrypoints.map((each) => [each.name, subjectOf(each, origin.modules)]));
    this.#interpreterOn = (current) => new Interpreter(origin.sources, origin.options, current, host);
    this.#interpreter = this.#interpreterOn(data);
  }

  override setData(data: JsonObject): void {
    super.setData(data);
    this.#interpreter = this.#interpreterOn(data);
  }

  override evaluate(asked: readonly Call[], { data, onPrint }: EvaluateOptions = {}): (Value | undefined)[] {
    const calls = [...asked, ...this.#otherDefinitions(asked)];
    const values = super.evaluate(calls, {
      data,
      onPrint: (line, call) => call < asked.length && onPrint?.(line, call),
    });
    const replay = this.#recorder.take();
    const rulesByInput = new Map<Value | undefined, Map<string, Evaluated>>();
    for (const [i, { entrypoint, input }] of calls.entries()) {
      const subject = this.#subjects.get(entrypoint) as Subject;
      const rules = rulesByInput.get(input) ?? new Map<string, Evaluated>();
      const earlier = rules.get(subject.ref);
      rules.set(subject.ref, { ...(earlier ?? subject), value: together(earlier?.value, values[i]) });
      rulesByInput.set(input, rules);
    }
    for (const [input, rules] of rulesByInput) this.#compare([...rules.values()], input, data, replay);
    return values.slice(0, asked.length);
  }

  /** The interpreter gives a set whole, so the definitions that a run leaves out must be evaluated too. */
  #otherDefinitions(calls: readonly Call[]): Call[] {
    return [...new Set(calls.map(({ input }) => input))].flatMap((input) => {
      const called = new Set(calls.filter((call) => call.input === input).map(({ entrypoint }) => entrypoint));
      const rules = new Set([...called].map((entrypoint) => this.#subjects.get(entrypoint)?.ref));
      return [...this.#subjects]
        .filter(([entrypoint, { ref }]) => rules.has(ref) && !called.has(entrypoint))
        .map(([entrypoint]) => ({ entrypoint, input }));
    });
  }

  #compare(rules: Evaluated[], input: Value | undefined, overlay: JsonObject | undefined, replay: Replay): void {
    // Each rule gives a list of no values or one, so that a rule that is undefined does not hide the others.
    const query = `values = [${rules.map(({ ref }) => `[value | value = ${ref}]`).join(", ")}]`;
    const answer = { variable: "values", showBuiltinErrors: this.origin.options.showBuiltinErrors };
    const { answers: [lists] = [], error } = this.#interpreter.run(query, replay, { input, overlay, answer });
    if (lists === undefined) {
      throw new EvaluationError(`the cross-check failed, because OPA's interpreter gave no answer: ${error}`);
    }
    for (const [i, [expected]] of (fromWire(lists) as Value[][]).entries()) {
      const { ref, place, value } = rules[i] as Evaluated;
      if (compareValues(value === undefined ? [] : [value], expected === undefined ? [] : [expected]) === 0) continue;
      const difference = `the compiled policy gives ${summary(value)}, and OPA's interpreter ${summary(expected, value)}`;
      throw new EvaluationError(`the cross-check failed for ${ref}: ${difference}`, place);
    }
  }
}

type Evaluated = Subject & { value: Value | undefined };

function subjectOf(entrypoint: Entrypoint, modules: readonly ModuleOutline[]): Subject {
  if ("query" in entrypoint) throw new Error("a query cannot be cross-checked");
  if ("ref" in entrypoint) return { ref: entrypoint.ref, place: {} };
  const module = modules[entrypoint.members.source] as ModuleOutline;
  const { path, line } = module.definitions[entrypoint.members.definition] as ModuleOutline["definitions"][number];
  const keys = path.map((key) => (/^[a-z_]\w*$/i.test(key) ? `.${key}` : `[${JSON.stringify(key)}]`));
  return { ref: `data.${module.package}${keys.join("")}`, place: { file: module.path, line } };
}

/** Each definition of a set has an entrypoint of its own, but the interpreter gives the set whole. */
function together(earlier: Value | undefined, value: Value | undefined): Value | undefined {
  return earlier instanceof RegoSet && value instanceof RegoSet ? setOf([...earlier.members, ...value.members]) : value;
}

/** Shows no part of a value, which could hold a secret from the input. */
function summary(value: Value | undefined, other?: Value): string {
  const sizeOf = (each: Value | undefined): number | undefined =>
    each instanceof RegoSet ? each.members.length : Array.isArray(each) ? each.length : undefined;
  const size = sizeOf(value);
  if (value === undefined) return "no value";
  if (size === undefined) return other === undefined ? "a value" : "another value";
  return size === sizeOf(other) ? "as many that are not the same" : `${size} ${size === 1 ? "result" : "results"}`;
}
