import type { LoadedPolicy } from "@open-policy-agent/opa-wasm";
import * as sdkModule from "@open-policy-agent/opa-wasm";
import { EvaluationError, PolicycheckError } from "../model/errors.js";
import type { Shape } from "../toolchain/shape.js";
import type { Host } from "./builtins/builtin.js";
import { type BuiltinSite, builtinSite } from "./evaluation.js";

const PAGE = 65536;

// The SDK declares `LoadedPolicy` as a named export, but has it only on its default one.
const sdk = (sdkModule as unknown as { default: typeof sdkModule }).default;

/** One wording covers rules and functions, since the module does not say which of the two had the conflict. */
const CONFLICTS: Readonly<Record<string, string>> = {
  "var assignment conflict": "complete rules and functions must not produce multiple outputs",
  "object insert conflict": "object keys must be unique",
};

/** The part of OPA's Wasm ABI that we call ourselves. */
export interface OpaExports {
  builtins(): number;
  opa_eval(...args: number[]): number;
  opa_heap_ptr_get(): number;
  opa_heap_ptr_set(end: number): void;
  opa_json_dump(value: number): number;
  opa_malloc(size: number): number;
  opa_value_dump(value: number): number;
  opa_value_parse(text: number, size: number): number;
  opa_wasm_abi_version?: WebAssembly.Global;
  opa_wasm_abi_minor_version?: WebAssembly.Global;
}

export interface Instance {
  exports: OpaExports;
  memory: WebAssembly.Memory;
  policy: LoadedPolicy;
  /** By the id that the module calls them with. */
  builtins: BuiltinSite[];
}

export interface PolicyModule {
  module: WebAssembly.Module;
  /** Static data lies within the file, so this many pages hold it, the stack and a first heap. */
  pages: number;
  inputShape: Shape;
}

export function compileModule(wasm: Uint8Array<ArrayBuffer>, inputShape: Shape = null): PolicyModule {
  return { module: new WebAssembly.Module(wasm), pages: Math.ceil(wasm.length / PAGE) + 32, inputShape };
}

/**
 * The SDK's `loadPolicy` would answer `sprintf` and others itself, wrongly, so the imports are ours.
 * `onBuiltin` gets the id, a word that only probes use and the arguments' addresses, and returns an address or 0.
 */
export function instantiate(
  { module, pages }: PolicyModule,
  host: Host,
  onBuiltin: (id: number, context: number, a?: number, b?: number, c?: number, d?: number) => number,
): Instance {
  const memory = new WebAssembly.Memory({ initial: pages });
  const env = {
    memory,
    opa_abort(message: number): never {
      throw aborted(terminatedText(memory, message).toString());
    },
    opa_println(): void {},
    ...Object.fromEntries([0, 1, 2, 3, 4].map((arity) => [`opa_builtin${arity}`, onBuiltin])),
  };
  const exports = new WebAssembly.Instance(module, { env }).exports as unknown as OpaExports;
  const builtins: BuiltinSite[] = [];
  const ids: Record<string, number> = JSON.parse(
    terminatedText(memory, exports.opa_json_dump(exports.builtins())).toString(),
  );
  for (const [label, id] of Object.entries(ids)) builtins[id] = builtinSite(label, host);
  // Past 2 GB an address arrives negative, which the SDK does not expect.
  const unsigned = { exports: { ...exports, opa_eval: (...args: number[]) => exports.opa_eval(...args) >>> 0 } };
  const policy = new sdk.LoadedPolicy(unsigned as never, memory, exports.opa_wasm_abi_minor_version?.value);
  return { exports, memory, policy, builtins };
}

export function terminatedText(memory: WebAssembly.Memory, address: number): Buffer {
  const rest = Buffer.from(memory.buffer, address >>> 0);
  return rest.subarray(0, rest.indexOf(0));
}

/** What a failed evaluation means to the user. Anything else is a bug, and is returned as it is. */
export function explainFailure(error: unknown): unknown {
  if (error instanceof PolicycheckError) return error;
  const overflowed = error instanceof RangeError && /call stack/.test(error.message);
  if (overflowed) return new EvaluationError("the policy built or read a value that is nested too deeply");
  if (error instanceof RangeError && /allocate/.test(error.message))
    return new EvaluationError(
      "the policy could not get memory; if `ulimit -v` is set, raise it or run Node with --disable-wasm-trap-handler",
    );
  if (error instanceof RangeError)
    return new EvaluationError(`the policy built a value that is too large (${error.message})`);
  if (error instanceof WebAssembly.RuntimeError) return new EvaluationError(`the policy crashed (${error.message})`);
  return error;
}

/** Tells a conflict or a built-in's error, whose message starts with OPA's code, from a limit that was reached. */
export function isRaisedByPolicy(error: unknown): boolean {
  return error instanceof EvaluationError && error.reason.startsWith("eval_");
}

function aborted(message: string): EvaluationError {
  const [, file, line, column, cause = message] = /^(.*):(\d+):(\d+): (.*)$/s.exec(message) ?? [];
  const conflict = CONFLICTS[cause];
  const place = file ? { file, line: Number(line), column: Number(column) } : {};
  if (conflict) return new EvaluationError(`eval_conflict_error: ${conflict}`, place);
  if (cause.startsWith("eval_")) return new EvaluationError(cause, place);
  if (/^no room|opa_malloc/.test(cause))
    return new EvaluationError("the policy ran out of memory: WebAssembly allows 4 GB");
  return new EvaluationError(`the policy crashed (${cause})`, place);
}
