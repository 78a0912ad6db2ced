import { EvaluationError, type Place } from "../model/errors.js";
import { renderRego } from "../model/render.js";
import type { Json, RegoSet, Value } from "../model/value.js";
import { askOpa } from "../toolchain/opa.js";
import { type Builtin, type BuiltinContext, DEFER, type Host } from "./builtins/builtin.js";
import { builtinNamed } from "./builtins/index.js";
import { fromWire, toWire, type Wire } from "./wire.js";

/** A built-in as one module asks for it. */
export interface BuiltinSite {
  name: string;
  /** The call's place is known for `print`, and for every call in a module that shows built-in errors. */
  place: Place | undefined;
  /** It is looked up at the first call, and is null for a built-in that only OPA has. */
  implementation?: Builtin | null | undefined;
}

interface OpaAnswer {
  defined: boolean;
  value: Wire;
  error?: string;
  halts?: boolean;
}

const PRINT = "internal.print";

/** These built-ins use the network, so OPA is not asked to repeat a call of one to learn why it was undefined. */
export const NETWORK: ReadonlySet<string> = new Set(["http.send", "net.lookup_ip_addr"]);

/** Our compiler names a built-in `name` or `name@file:line`. */
export function builtinSite(label: string, host: Host): BuiltinSite {
  const [, name = label, file, line] = (label.includes("@") && /^([^@]*)@(.*):(\d+)$/s.exec(label)) || [];
  const place = line === undefined ? undefined : { file: file || undefined, line: Number(line) };
  return { name, place, implementation: host.builtins?.[name] };
}

/** What the host keeps for the length of one evaluation. */
export class Evaluation implements BuiltinContext {
  #memo: Map<string, Value | undefined> | undefined;
  #now: bigint | undefined;
  #errorsEndAt: Place | undefined;
  readonly #deadline: number;

  constructor(
    readonly host: Host,
    private readonly onPrint?: ((line: string) => void) | undefined,
  ) {
    this.#deadline = host.timeout ? Date.now() + host.timeout : Infinity;
  }

  get memo(): Map<string, Value | undefined> {
    this.#memo ??= new Map();
    return this.#memo;
  }

  now(): bigint {
    this.#now ??= BigInt(Date.now()) * 1_000_000n;
    return this.#now;
  }

  checkClock(): void {
    if (Date.now() > this.#deadline) throw timedOut(this.host);
  }

  answer(site: BuiltinSite, args: readonly Value[]): Value | undefined {
    if (site.implementation === undefined) site.implementation = builtinNamed(site.name) ?? null;
    const { name, place, implementation } = site;
    if (name === PRINT) return this.#print(args[0] as RegoSet[], place);
    this.#errorsEndAt = place;
    const result = implementation ? implementation(args, this) : DEFER;
    if (result === DEFER) return this.callOpa(name, args);
    if (result !== undefined || place === undefined || NETWORK.has(name)) return result;
    if (this.host.builtins?.[name]) throw new EvaluationError(`eval_builtin_error: ${name} failed`, place);
    return this.callOpa(name, args);
  }

  fail(reason: string): undefined {
    if (this.#errorsEndAt) throw new EvaluationError(`eval_builtin_error: ${reason}`, this.#errorsEndAt);
  }

  callOpa(name: string, args: readonly Value[], serve?: (request: Json) => Json): Value | undefined {
    const request = { name, args: args.map(toWire), now: String(this.now()) };
    const answer = askOpa<OpaAnswer>("builtin", request, { serve, interrupt: () => this.checkClock() });
    if (answer.error && (answer.halts || this.#errorsEndAt)) throw new EvaluationError(answer.error, this.#errorsEndAt);
    this.checkClock();
    return answer.defined ? fromWire(answer.value) : undefined;
  }

  /** Each operand is the set of its values, and a line is printed for each combination. */
  #print(operands: readonly RegoSet[], place: Place | undefined): true {
    let lines = [place?.file === undefined ? [] : [`${place.file}:${place.line}:`]];
    for (const { members } of operands) {
      const texts = members.map((member) => (typeof member === "string" ? member : renderRego(member)));
      lines = lines.flatMap((line) => (texts.length > 0 ? texts : ["<undefined>"]).map((text) => [...line, text]));
    }
    for (const line of lines) this.onPrint?.(line.join(" "));
    return true;
  }
}

export function timedOut({ timeout = 0 }: Host): EvaluationError {
  return new EvaluationError(`the policy ran past the time limit of ${timeout / 1000}s; raise it with --timeout`);
}
