import type { Host } from "../engine/builtins/builtin.js";
import { type Call, type EvaluateOptions, Evaluator } from "../engine/evaluator.js";
import type { PolicyModule } from "../engine/instance.js";
import { fromWire } from "../engine/wire.js";
import { EvaluationError, joinProblems, type Place } from "../model/errors.js";
import { setOf } from "../model/order.js";
import { renderRego } from "../model/render.js";
import { type JsonObject, RegoSet, type Value } from "../model/value.js";
import type { CompileOptions, Entrypoint, ModuleOutline, RegoSource } from "../toolchain/protocol.js";
import { readRemarks, type Suspect } from "./faults.js";
import { type Interest, Interpreter } from "./interpreter.js";
import { Recorder, type Replay } from "./recorder.js";

/** What a module was compiled from. */
export interface Origin {
  sources: readonly RegoSource[];
  modules: readonly ModuleOutline[];
  entrypoints: readonly Entrypoint[];
  options: CompileOptions & { tests?: boolean };
}

/** The rule whose value an entrypoint gives, or for a set, whose members it gives some of. */
interface Subject {
  /** The whole rule, or a query. Its name is for messages. */
  whole: Entrypoint;
  place: Place;
  /** Set for one definition of a set. */
  isPart?: boolean;
}

type Evaluated = Subject & { value: Value | undefined };

/**
 * Has OPA's interpreter repeat an evaluation, and throws unless it gives each rule the same value. That happens
 * `always`, or else only when the module has passed a fault of the interpreter that it cannot copy.
 */
export class CrossCheckingEvaluator extends Evaluator {
  readonly #recorder: Recorder;
  readonly #host: Host;
  #data: JsonObject;
  #origin: (Origin & { subjects: Map<string, Subject> }) | undefined;
  #interpreter: Interpreter | undefined;

  constructor(
    module: PolicyModule,
    host: Host,
    data: JsonObject,
    private readonly findOrigin: () => Origin,
    private readonly always = false,
  ) {
    const recorder = new Recorder(host);
    super(module, recorder.host, data);
    this.#recorder = recorder;
    this.#host = host;
    this.#data = data;
  }

  override setData(data: JsonObject): void {
    super.setData(data);
    this.#data = data;
    this.#interpreter = undefined;
  }

  override evaluate(asked: readonly Call[], options: EvaluateOptions = {}): (Value | undefined)[] {
    this.#recorder.forget();
    const values = super.evaluate(asked, options);
    const remarks = this.remarks();
    if (remarks.length === 0 && !this.always) return values;
    const { notices, suspects } = readRemarks(remarks);
    for (const notice of notices) this.#host.onNotice?.(notice);
    if (suspects.length === 0 && !this.always) return values;

    const others = this.#otherDefinitions(asked);
    const all = [...values, ...super.evaluate(others, { data: options.data })];
    const replay = this.#recorder.take();
    const rulesByInput = new Map<Value | undefined, Map<string, Evaluated>>();
    for (const [i, { entrypoint, input }] of [...asked, ...others].entries()) {
      const subject = this.#opened().subjects.get(entrypoint) as Subject;
      const rules = rulesByInput.get(input) ?? new Map<string, Evaluated>();
      const earlier = rules.get(subject.whole.name);
      rules.set(subject.whole.name, { ...(earlier ?? subject), value: together(earlier?.value, all[i]) });
      rulesByInput.set(input, rules);
    }
    for (const [input, rules] of rulesByInput) {
      for (const rule of rules.values()) {
        const difference = this.#differenceOf(rule, { input, overlay: options.data }, replay);
        if (difference) throw disagreement(rule, difference, suspects);
      }
    }
    return values;
  }

  #opened(): Origin & { subjects: Map<string, Subject> } {
    if (this.#origin) return this.#origin;
    const origin = this.findOrigin();
    const subjects = new Map(origin.entrypoints.map((each) => [each.name, subjectOf(each, origin.modules)]));
    this.#origin = { ...origin, subjects };
    return this.#origin;
  }

  /** The interpreter gives a set whole, so the definitions that a run leaves out must be evaluated too. */
  #otherDefinitions(calls: readonly Call[]): Call[] {
    const { subjects } = this.#opened();
    return [...new Set(calls.map(({ input }) => input))].flatMap((input) => {
      const called = new Set(calls.filter((call) => call.input === input).map(({ entrypoint }) => entrypoint));
      const rules = new Set([...called].map((entrypoint) => subjects.get(entrypoint)?.whole.name));
      return [...subjects]
        .filter(([entrypoint, { whole, isPart }]) => isPart && rules.has(whole.name) && !called.has(entrypoint))
        .map(([entrypoint]) => ({ entrypoint, input }));
    });
  }

  /** Each rule is a query of its own, as it is in conftest, since what the interpreter has cached can change its value. */
  #differenceOf({ whole, value }: Evaluated, given: Interest, replay: Replay): string | undefined {
    const { sources, options } = this.#opened();
    this.#interpreter ??= new Interpreter(sources, options, this.#data, this.#host);
    const answer = { variable: "value", showBuiltinErrors: options.showBuiltinErrors };
    const { answers = [], error } = this.#interpreter.run(whole, replay, { ...given, answer });
    // The later lines of a conflict quote values, which could hold a secret.
    if (error !== undefined) return `OPA's interpreter gave no answer: ${error.split("\n")[0]}`;
    const expected = answers.map(fromWire);
    const actual = value === undefined ? [] : [value];
    // The texts are compared, since they keep the spelling of each number.
    if (renderRego(actual) === renderRego(expected)) return undefined;
    return `the compiled policy gives ${summary(value)}, and OPA's interpreter ${summary(expected[0], value)}`;
  }
}

function disagreement({ whole, place }: Subject, difference: string, suspects: readonly Suspect[]): EvaluationError {
  const [first, ...more] = suspects;
  if (!first) return new EvaluationError(`the cross-check failed for ${whole.name}: ${difference}`, place);
  const message = `a fault of OPA changes ${whole.name} (${difference}). ${first.message}`;
  return new EvaluationError(joinProblems({ message }, more), first.file ? first : place);
}

function subjectOf(entrypoint: Entrypoint, modules: readonly ModuleOutline[]): Subject {
  if ("query" in entrypoint) return { whole: { ...entrypoint, name: "the query" }, place: {} };
  if ("ref" in entrypoint)
    return { whole: { ...entrypoint, name: entrypoint.ref }, place: placeOf(entrypoint.ref, modules) };
  const module = modules[entrypoint.members.source] as ModuleOutline;
  const { path, line } = module.definitions[entrypoint.members.definition] as ModuleOutline["definitions"][number];
  const keys = path.map((key) => (/^[a-z_]\w*$/i.test(key) ? `.${key}` : `[${JSON.stringify(key)}]`));
  const ref = `data.${module.package}${keys.join("")}`;
  return { whole: { name: ref, ref }, place: { file: module.path, line }, isPart: true };
}

/** Where the rule that a reference names is first defined. */
function placeOf(ref: string, modules: readonly ModuleOutline[]): Place {
  for (const { path, package: name, definitions } of modules) {
    const found = ref.startsWith(`data.${name}.`) && definitions.find((each) => ref === `data.${name}.${each.name}`);
    if (found) return { file: path, line: found.line };
  }
  return {};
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
