import type { Notice } from "../../model/notice.js";
import type { Json, Value } from "../../model/value.js";

/** Returned by a TypeScript built-in for arguments that it leaves to OPA's own implementation. */
export const DEFER: unique symbol = Symbol("defer to OPA");

/** What the caller of the engine lets policies see and do. */
export interface Host {
  /** Hosts that `http.send` and `net.lookup_ip_addr` may reach. */
  allowNet?: readonly string[] | undefined;
  /** The `env` of `opa.runtime()`. */
  env?: Readonly<Record<string, string | undefined>> | undefined;
  /** Ends an evaluation that runs longer, in milliseconds. */
  timeout?: number | undefined;
  /** Built-ins that need a layer above the engine, such as conftest's `parse_config`. */
  builtins?: Readonly<Record<string, Builtin>> | undefined;
  /** This is called with the reason when a call of one of `builtins` is undefined. */
  onUnreadable?: ((reason: string) => void) | undefined;
  /** This is called for each rule that held in an evaluation, but that OPA's rule index skips. */
  onNotice?: ((notice: Notice) => void) | undefined;
}

/** Lives for one evaluation. */
export interface BuiltinContext {
  readonly host: Host;
  /** The evaluation's one clock reading, in nanoseconds since the epoch. */
  now(): bigint;
  /** For results that must repeat within an evaluation, such as a random number. */
  readonly memo: Map<string, Value | undefined>;
  /** A built-in error: `undefined`, or the end of the evaluation when built-in errors are shown. */
  fail(reason: string): undefined;
  /**
   * OPA's own implementation of a built-in. `serve` answers the requests that it makes of the host.
   * A built-in error gives `undefined`, or ends the evaluation when built-in errors are shown.
   */
  callOpa(name: string, args: readonly Value[], serve?: (request: Json) => Json): Value | undefined;
}

/**
 * `undefined` makes the call undefined, which is also what a built-in error means in Rego.
 * A thrown `EvaluationError` ends the whole evaluation.
 */
export type Builtin = (args: readonly Value[], context: BuiltinContext) => Value | undefined | typeof DEFER;
