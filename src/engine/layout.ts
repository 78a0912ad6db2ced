/** How values and our runtime's shared words lie in a module's memory: see toolchain/runtime. */

export const Type = {
  null: 1,
  boolean: 2,
  number: 3,
  string: 4,
  array: 5,
  object: 6,
  set: 7,
  keptString: 8,
  keptBoolean: 9,
} as const;

export const NumberForm = { integer: 1, text: 2 } as const;

export const Shared = { heapEnd: 0, batchStart: 4, batchEnd: 8, currentCall: 12 } as const;

/** (entrypoint, input, result) */
export const CALL_SIZE = 12;

/** A module in a bundle from release 0.1.0 lacks these. */
export interface JsonExports {
  policycheck_prepare_json(constants: number, smallIntegers: number): void;
  policycheck_write_json(text: number, shape: number): number;
}

/** What the runtime adds to a module's exports. */
export interface RuntimeExports extends Partial<JsonExports> {
  policycheck_shared(): number;
  policycheck_reserve(end: number): void;
  policycheck_hash(value: number): number;
  /** A module in a bundle from release 0.1.0 has none of the rest. */
  policycheck_set_tracing?(wanted: 0 | 1): void;
  policycheck_set_sparing?(wanted: 0 | 1): void;
  policycheck_could_have_spared?(): number;
  policycheck_met_respelling?(): number;
  policycheck_watch_spellings?(number: number): void;
  policycheck_watches_spellings?(): number;
  policycheck_remarks?(): number;
}
