import { readFileSync } from "node:fs";
import { packagePath } from "../assets.js";
import { joinProblems, PolicyError } from "../model/errors.js";
import { type CallOptions, GoProgram } from "./go-program.js";
import { link } from "./link.js";
import type { CompileRequest, ModuleOutline, QueryExpression, RegoSource } from "./protocol.js";
import type { Reads, Shape } from "./shape.js";

export interface Compiled {
  wasm: Uint8Array<ArrayBuffer>;
  /** The built-ins that the module asks its host for. */
  hostBuiltins: string[];
  /** The expressions of each `query` entrypoint. */
  expressions: Record<string, QueryExpression[]>;
  inputShape: Shape;
  /** By entrypoint. */
  reads: Record<string, Reads>;
  dataReads: Reads;
}

const opa = new GoProgram("opa");

/** Runs an operation of go/opa. What it finds wrong with a policy is thrown as a `PolicyError`. */
export function askOpa<Result>(operation: string, request: unknown, options?: CallOptions): Result {
  const reply = opa.call<Result>(operation, request, options);
  if (!reply.problems) return reply.result;
  const [first, ...others] = reply.problems;
  throw new PolicyError(joinProblems(first, others), first);
}

export function outline(sources: readonly RegoSource[]): ModuleOutline[] {
  return askOpa("outline", { sources });
}

export function compile(request: CompileRequest): Compiled {
  const compiled = askOpa<Omit<Compiled, "wasm"> & { wasm: string }>("compile", request);
  const runtime = readFileSync(packagePath("dist", "runtime.wasm"));
  return { ...compiled, wasm: link(Buffer.from(compiled.wasm, "base64"), runtime) };
}
