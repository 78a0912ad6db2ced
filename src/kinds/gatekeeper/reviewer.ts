import { Explainer } from "../../check/explainer.js";
import type { Host } from "../../engine/builtins/builtin.js";
import { Evaluator } from "../../engine/evaluator.js";
import type { Clue } from "../../engine/tracer.js";
import { EvaluationError, PolicycheckError } from "../../model/errors.js";
import { compareValues } from "../../model/order.js";
import { startsWith } from "../../model/path.js";
import { isObject, type JsonObject, RegoSet, type Value } from "../../model/value.js";
import type { ProgramOptions } from "../../policy/program.js";
import { type CompiledTemplate, compileTemplates } from "./compile.js";
import type { Constraint } from "./constraint.js";
import type { Request } from "./request.js";
import type { Template } from "./template.js";

export interface Breach {
  message: string;
  details: Value;
  /** Paths start at the root of what was written. */
  derivations(): Clue[][];
}

/** What one constraint made of one request, or why it could not say. */
type Review = { constraint: Constraint } & ({ breaches: Breach[] } | { error: PolicycheckError });

/** Runs constraints on the one program that all their templates compile to. */
export class Reviewer {
  readonly #compiled: Map<Template, CompiledTemplate>;
  readonly #explainer: Explainer;
  readonly #start: () => Evaluator;
  #evaluator: Evaluator | undefined;
  #data: JsonObject = { inventory: {} };

  constructor(templates: readonly Template[], host: Host, compile: ProgramOptions) {
    const program = compileTemplates(templates, compile);
    const probed = () => compileTemplates(templates, { ...compile, showBuiltinErrors: false, probes: true }).module();
    this.#compiled = new Map(
      templates.map((template, i) => [template, program.facts.catalogue[i] as CompiledTemplate]),
    );
    this.#explainer = new Explainer(probed, host, this.#data);
    this.#start = () => new Evaluator(program.module(), host, this.#data);
  }

  compiled(template: Template): CompiledTemplate {
    return this.#compiled.get(template) as CompiledTemplate;
  }

  /** The inventory stays in the module's memory for every review that follows. */
  setInventory(inventory: JsonObject): void {
    this.#data = { inventory };
    this.#evaluator?.setData(this.#data);
    this.#explainer.setData(this.#data);
  }

  /** One evaluation answers all the constraints. What they print is added to `prints`. */
  review(request: Request, constraints: readonly Constraint[], prints: string[]): Review[] {
    if (constraints.length === 0) return [];
    const calls = constraints.map(({ template, parameters }) => ({
      entrypoint: this.compiled(template).entrypoint,
      input: { review: request.review, parameters },
    }));
    const printed = prints.length;
    try {
      this.#evaluator ??= this.#start();
      const values = this.#evaluator.evaluate(calls, { onPrint: (line) => prints.push(line) });
      return constraints.map((constraint, i) => ({
        constraint,
        breaches: this.#breaches(values[i], constraint, request),
      }));
    } catch (error) {
      if (!(error instanceof PolicycheckError)) throw error;
      if (constraints.length === 1) return [{ constraint: constraints[0] as Constraint, error }];
      // The constraints run again one at a time, to name the constraint at fault and keep the verdicts of the others.
      prints.length = printed;
      return constraints.flatMap((constraint) => this.review(request, [constraint], prints));
    }
  }

  #breaches(value: Value | undefined, { template, parameters }: Constraint, request: Request): Breach[] {
    if (value === undefined) return [];
    const { entrypoint, ...place } = this.compiled(template);
    if (!(value instanceof RegoSet)) throw new EvaluationError("violation is not a set, so it cannot report", place);
    if (value.members.length === 0) return [];
    const explain = this.#explainer.explain([entrypoint], { review: request.review, parameters });
    const breaches = new Map<string, Breach[]>();
    for (const member of value.members) {
      const { msg: message, details = {} } = isObject(member) ? member : {};
      if (typeof message !== "string") {
        throw new EvaluationError('each member of violation must be an object with a "msg" string', place);
      }
      const alike = breaches.get(message) ?? [];
      if (alike.some((other) => compareValues(other.details, details) === 0)) continue;
      const derivations = (): Clue[][] => explain(entrypoint, member).map((clues) => written(clues, request));
      breaches.set(message, [...alike, { message, details, derivations }]);
    }
    return [...breaches.values()].flat();
  }
}

/** Keeps the clues that locate a fault in the manifest: values that the template tested, and not their parents. */
function written(clues: readonly Clue[], request: Request): Clue[] {
  const tested = clues.filter(({ path, use }) => use !== "carried" && path[0] === "review");
  return tested.flatMap(({ path, use }, i) => {
    const next = tested[i + 1]?.path ?? [];
    if (next.length > path.length && startsWith(next, path)) return [];
    const place = request.writtenAt(path.slice(1));
    return place ? [{ path: place, use }] : [];
  });
}

/** A message as Gatekeeper words it, which names the ExpansionTemplate behind a generated object. */
export function attributed(message: string, { generatedBy }: Request): string {
  return generatedBy ? `[Implied by ${generatedBy.name}] ${message}` : message;
}
