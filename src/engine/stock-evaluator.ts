import { lazyDependency } from "../assets.js";
import { PolicyError } from "../model/errors.js";
import { stringFromBytes } from "../model/utf8.js";
import type { JsonObject, Value } from "../model/value.js";
import type { Host } from "./builtins/builtin.js";
import { type BuiltinSite, Evaluation, timedOut } from "./evaluation.js";
import type { Call, EvaluateOptions } from "./evaluator.js";
import { explainFailure, type Instance, instantiate, type PolicyModule, terminatedText } from "./instance.js";
import { dumpValue, parseValue } from "./value-text.js";

const vm = lazyDependency<typeof import("node:vm")>("node:vm");

/** Runs a module from `opa build`, of any release, through OPA's published ABI alone. Sets come back as arrays. */
export class StockEvaluator {
  #instance: Instance | undefined;
  #evaluation: Evaluation | undefined;
  #loadedData: JsonObject | null | undefined;
  #clock: object | undefined;

  constructor(
    private readonly module: PolicyModule,
    private readonly host: Host,
    private readonly data: JsonObject,
  ) {}

  get entrypoints(): string[] {
    return Object.keys(this.#start().policy.entrypoints);
  }

  evaluate(calls: readonly Call[], { data, onPrint }: EvaluateOptions = {}): (Value | undefined)[] {
    const { policy } = this.#start();
    let running = 0;
    this.#evaluation = new Evaluation(this.host, (line) => onPrint?.(line, running));
    try {
      if (this.#loadedData !== data) policy.setData(encode({ ...this.data, ...data }));
      this.#loadedData = data;
      return this.#withinTimeout(() =>
        calls.map(({ entrypoint, input }, i) => {
          running = i;
          return policy.evaluate(input === undefined ? undefined : encode(input), entrypoint)[0]?.result;
        }),
      );
    } catch (error) {
      this.#instance = undefined;
      const expired = (error as NodeJS.ErrnoException).code === "ERR_SCRIPT_EXECUTION_TIMEOUT";
      throw expired ? timedOut(this.host) : explainFailure(error);
    }
  }

  #start(): Instance {
    if (this.#instance) return this.#instance;
    const instance = instantiate(this.module, this.host, (id, _, ...args) => this.#builtin(instance, id, args));
    const abi = instance.exports.opa_wasm_abi_version?.value;
    if (abi !== 1) throw new PolicyError(`policy.wasm has ABI version ${abi}, and only version 1 is supported`);
    this.#instance = instance;
    this.#loadedData = null;
    return instance;
  }

  #builtin({ builtins, exports, memory }: Instance, id: number, addresses: (number | undefined)[]): number {
    const args = (addresses as number[]).map((address) =>
      parseValue(stringFromBytes(terminatedText(memory, exports.opa_value_dump(address)))),
    );
    const result = this.#evaluation?.answer(builtins[id] as BuiltinSite, args);
    if (result === undefined) return 0;
    const text = Buffer.from(dumpValue(result));
    const address = exports.opa_malloc(text.length) >>> 0;
    text.copy(Buffer.from(memory.buffer), address);
    return exports.opa_value_parse(address, text.length);
  }

  /** A stock module never calls the host to check the time, so V8's own timeout must stop it. */
  #withinTimeout<Result>(run: () => Result): Result {
    if (!this.host.timeout) return run();
    this.#clock ??= vm().createContext();
    return vm().runInContext("run()", Object.assign(this.#clock, { run }), { timeout: Math.ceil(this.host.timeout) });
  }
}

function encode(value: Value): ArrayBuffer {
  return new TextEncoder().encode(dumpValue(value)).buffer;
}
