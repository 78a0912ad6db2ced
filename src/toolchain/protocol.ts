/** The requests and replies of the compiler in go/opa. */

export type RegoVersion = "v0" | "v1";

export interface RegoSource {
  /** Shown in messages. Several sources may share one path. */
  path: string;
  text: string;
  /** Detected when absent. */
  version?: RegoVersion | undefined;
  /**
   * Moves the package, and every reference into `data` other than to the `shared` roots,
   * beneath `data.<prefix>`, so that sources with equal package names stay apart.
   */
  isolate?: { prefix: string[]; shared: string[] } | undefined;
}

/** A METADATA block, as OPA gives it. */
export interface Annotations {
  scope: string;
  title?: string;
  description?: string;
  related_resources?: { ref: string; description?: string }[];
  custom?: Record<string, unknown>;
}

/** One definition of a rule: a head and its body. */
export interface Definition {
  /** The first segment of the head: `deny` for `deny contains msg`, and for `deny.x := 1`. */
  name: string;
  /** The constant leading segments of the head, `name` first. */
  path: string[];
  /** `set` is `p contains x` (v0: `p[x]`), `object` has a variable in its head, `value` is a complete rule. */
  kind: "set" | "object" | "value" | "function";
  isDefault: boolean;
  /** Set when a `value` rule, or a `set` member, is written as a literal of this type. */
  literal?: "null" | "boolean" | "number" | "string" | "array" | "object" | "set";
  line: number;
  endLine: number;
  /** From the nearest scope outwards: rule, document, package, subpackages. */
  annotations: Annotations[];
}

export interface ModuleOutline {
  path: string;
  version: RegoVersion;
  /** As written after `package`, with any `isolate` prefix. `data.${package}` is a valid reference. */
  package: string;
  definitions: Definition[];
}

/** Indexes into the sources, and into that source's definitions. */
export interface DefinitionId {
  source: number;
  definition: number;
}

export type Entrypoint =
  /** Gives the value of a reference such as `data.main.deny`. */
  | { name: string; ref: string }
  /** Gives the set of members that one `set` definition adds to its rule. */
  | { name: string; members: DefinitionId }
  /** Gives an array of solutions, each `[[value of each expression], {variable: value}]`. */
  | { name: string; query: string; package?: string | undefined; imports?: string[] | undefined };

export interface CompileOptions {
  strict?: boolean | undefined;
  /** The text of an OPA capabilities file. */
  capabilities?: string | undefined;
  /** A built-in error ends the evaluation, where it would otherwise make the call undefined. */
  showBuiltinErrors?: boolean | undefined;
  /** Adds the probes that tell which input values a rule read. */
  probes?: boolean | undefined;
  /** The Rego is policycheck's own, so the module does not watch for what the faults of OPA would make of it. */
  isBuiltIn?: boolean | undefined;
}

export interface CompileRequest extends CompileOptions {
  sources: readonly RegoSource[];
  entrypoints: readonly Entrypoint[];
  /** As `opa test` does, renames tests that share a name and has parameterised tests announce their cases. */
  tests?: boolean | undefined;
}

export interface QueryExpression {
  text: string;
  row: number;
  col: number;
}
