import { isObject, type JsonObject, type RegoSet, type Value } from "../model/value.js";
import { memberShape, type Shape } from "../toolchain/shape.js";
import type { Host } from "./builtins/builtin.js";
import { type BuiltinSite, Evaluation } from "./evaluation.js";
import { HeapReader } from "./heap-reader.js";
import { HeapWriter } from "./heap-writer.js";
import { explainFailure, type Instance, instantiate, isRaisedByPolicy, type PolicyModule } from "./instance.js";
import { CALL_SIZE, type RuntimeExports, Shared } from "./layout.js";
import { type Explained, Tracer } from "./tracer.js";

export interface Call {
  entrypoint: string;
  input?: Value | undefined;
}

export interface EvaluateOptions {
  /** Replaces top-level keys of the data, for this evaluation only. */
  data?: JsonObject | undefined;
  /** Gets each line that `print` writes, and the index of the call that was running. */
  onPrint?: ((line: string, call: number) => void) | undefined;
}

interface Live extends Instance {
  runtime: RuntimeExports;
  reader: HeapReader;
  writer: HeapWriter;
  shared: number;
  /** Where the heap ends without data, and with it. */
  emptyEnd: number;
  dataEnd: number;
  tracer?: Tracer;
  /** Undefined until the data is written. */
  data: { root: number; members: Map<string, number> } | undefined;
}

/** The runtime asks for these as if they were built-ins. */
const [CLOCK, PARSE_JSON, PROBE] = [-1, -2, -3];
const NO_REMARKS: readonly string[] = [];
const BUILTINS_BETWEEN_CLOCKS = 63;

/** Runs a module from our compiler. */
export class Evaluator {
  #live: Live | undefined;
  #evaluation: Evaluation | undefined;
  #builtinCalls = 0;

  constructor(
    private readonly module: PolicyModule,
    private readonly host: Host = {},
    private data: JsonObject = {},
  ) {}

  /** The data stays in the module's memory from one evaluation to the next. */
  setData(data: JsonObject): void {
    this.data = data;
    if (this.#live) this.#live.data = undefined;
  }

  /**
   * Answers all the calls in one evaluation. Neighbouring calls with the very same input share the work of
   * their rules, and a member that several inputs hold at their top level is copied in once.
   */
  evaluate(calls: readonly Call[], options: EvaluateOptions = {}): (Value | undefined)[] {
    if (calls.length === 0) return [];
    return this.#evaluateWith(options.onPrint, (live) => {
      return this.#run(live, calls, options.data).map((result) =>
        result === 0 ? undefined : live.reader.read(result),
      );
    });
  }

  /** The faults of OPA's interpreter that the last evaluation passed, as planner/remarks.go writes them. */
  remarks(): readonly string[] {
    if (!this.#live) return NO_REMARKS;
    const { runtime, reader } = this.#live;
    const set = runtime.policycheck_remarks?.();
    const sites = set ? ((reader.read(set >>> 0) as RegoSet).members as string[]) : NO_REMARKS;
    return runtime.policycheck_met_respelling?.() ? [...sites, "cached-spelling"] : sites;
  }

  /** For a module compiled with probes: the members of each entrypoint's collection, and what led to each. */
  explain(entrypoints: readonly string[], input: Value, { data }: EvaluateOptions = {}): Explained[][] {
    return this.#evaluateWith(undefined, (live) => {
      live.tracer ??= new Tracer(live.reader);
      const { tracer } = live;
      const calls = entrypoints.map((entrypoint) => ({ entrypoint, input }));
      return this.#run(live, calls, data, tracer).map((result) => tracer.explain(result));
    });
  }

  /**
   * A module does some work that OPA skips, such as building a partial rule whole when one key is asked for.
   * An error may come from that work alone, so the evaluation is then repeated in the module's slower, sparing mode.
   * It is also repeated if the order of a loop may have chosen between two spellings of a number,
   * and when the module first meets a spelling such as 1.0, since only from then on does it watch for others.
   */
  #evaluateWith<Result>(onPrint: EvaluateOptions["onPrint"], use: (live: Live) => Result): Result {
    const printed: [line: string, call: number][] = [];
    this.#evaluation = new Evaluation(this.host, onPrint && ((line) => printed.push([line, this.#runningCall()])));
    try {
      for (let sparing = false; ; ) {
        try {
          this.#live ??= this.#start();
          const { runtime } = this.#live;
          runtime.policycheck_set_sparing?.(sparing ? 1 : 0);
          const watched = runtime.policycheck_watches_spellings?.();
          const result = use(this.#live);
          if (!sparing && runtime.policycheck_met_respelling?.()) sparing = true;
          else if (watched === runtime.policycheck_watches_spellings?.()) return result;
        } catch (error) {
          const couldHaveSpared = this.#live?.runtime.policycheck_could_have_spared?.();
          // An evaluation that ends early leaves the module's stack and heap in no known state.
          this.#live = undefined;
          if (!couldHaveSpared || !isRaisedByPolicy(error)) throw explainFailure(error);
          sparing = true;
        }
        printed.length = 0;
      }
    } finally {
      for (const [line, call] of printed) onPrint?.(line, call);
    }
  }

  #runningCall(): number {
    const { reader, shared } = this.#live as Live;
    return (reader.word(shared + Shared.currentCall) - reader.word(shared + Shared.batchStart)) / CALL_SIZE;
  }

  #start(): Live {
    const instance = instantiate(this.module, this.host, (id, context, a, b, c, d) =>
      id === PROBE
        ? ((this.#live as Live).tracer as Tracer).probe(context)(a as number, b as number, c as number, d as number)
        : this.#builtin(id, a, b, c, d),
    );
    const runtime = instance.exports as unknown as RuntimeExports;
    const shared = runtime.policycheck_shared();
    const writer = new HeapWriter(instance.memory, runtime, this.module.inputShape);
    const emptyEnd = instance.exports.opa_heap_ptr_get();
    // Below the heap lie only the module's constants and the writer's keys.
    const reader = new HeapReader(instance.memory, emptyEnd);
    return { ...instance, runtime, reader, writer, shared, emptyEnd, dataEnd: emptyEnd, data: undefined };
  }

  /** Gives the address of each call's result, or 0. */
  #run(live: Live, calls: readonly Call[], data: JsonObject | undefined, tracer?: Tracer): number[] {
    const { exports, policy, reader, writer } = live;
    if (live.data === undefined) {
      exports.opa_heap_ptr_set(live.emptyEnd);
      const members = writeMembers(writer, this.data, new Map());
      live.data = { root: writer.writeObject(members), members };
      live.dataEnd = exports.opa_heap_ptr_get();
    }
    exports.opa_heap_ptr_set(live.dataEnd);
    policy.dataAddr = data
      ? writer.writeObject(writeMembers(writer, data, new Map(live.data.members)))
      : live.data.root;

    const batch = writer.writeWords(layOutCalls(live, calls, this.module.inputShape));
    live.runtime.policycheck_set_tracing?.(tracer ? 1 : 0);
    tracer?.start(reader.word(batch + 4), batch);
    writer.setShared("batchStart", batch);
    writer.setShared("batchEnd", batch + calls.length * CALL_SIZE);
    policy.dataHeapPtr = exports.opa_heap_ptr_get();
    policy.evaluate(undefined);

    return calls.map((_, i) => reader.word(batch + i * CALL_SIZE + 8));
  }

  #builtin(id: number, a?: number, b?: number, c?: number, d?: number): number {
    if (id === PARSE_JSON) return this.#live?.writer.json?.writeParsed(a as number, b as number, c as number) ?? 0;
    const { builtins, reader, writer } = this.#live as Live;
    const evaluation = this.#evaluation as Evaluation;
    if (id === CLOCK || (++this.#builtinCalls & BUILTINS_BETWEEN_CLOCKS) === 0) evaluation.checkClock();
    if (id === CLOCK) return 0;
    const args: Value[] = [];
    if (a !== undefined) args.push(reader.read(a));
    if (b !== undefined) args.push(reader.read(b));
    if (c !== undefined) args.push(reader.read(c));
    if (d !== undefined) args.push(reader.read(d));
    const result = evaluation.answer(builtins[id] as BuiltinSite, args);
    return result === undefined ? 0 : writer.writeResult(result);
  }
}

function writeMembers(writer: HeapWriter, object: JsonObject, members: Map<string, number>): Map<string, number> {
  for (const [key, member] of Object.entries(object)) members.set(key, writer.write(member));
  return members;
}

function layOutCalls({ policy, writer }: Live, calls: readonly Call[], shape: Shape): number[] {
  const manyInputs = calls.some(({ input }) => input !== calls[0]?.input);
  const written = new Map<string, Map<Value, number>>();
  const writeOnce = (key: string, member: Value): number => {
    const known = written.get(key) ?? new Map<Value, number>();
    const address = known.get(member) ?? writer.write(member, memberShape(shape, key));
    written.set(key, known.set(member, address));
    return address;
  };
  const writeInput = (input: Value): number => {
    if (!manyInputs || !isObject(input)) return writer.write(input, shape);
    return writer.writeObject(new Map(Object.entries(input).map(([key, member]) => [key, writeOnce(key, member)])));
  };

  const words: number[] = [];
  let previous: Value | undefined;
  let address = 0;
  for (const { entrypoint, input } of calls) {
    if (input !== previous) address = input === undefined ? 0 : writeInput(input);
    previous = input;
    const id: number | undefined = policy.entrypoints[entrypoint];
    if (id === undefined) throw new Error(`the module has no entrypoint ${entrypoint}`);
    words.push(id, address, 0);
  }
  return words;
}
