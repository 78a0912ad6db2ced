import { Explainer } from "../../check/explainer.js";
import type { Host } from "../../engine/builtins/builtin.js";
import { type Clue, mapDerivations } from "../../engine/clues.js";
import type { Evaluator } from "../../engine/evaluator.js";
import { EvaluationError, PolicycheckError } from "../../model/errors.js";
import type { Notice } from "../../model/notice.js";
import { compareValues } from "../../model/order.js";
import { startsWith } from "../../model/path.js";
import { EMPTY_SET, isObject, type JsonObject, RegoSet, type Value } from "../../model/value.js";
import type { ProgramOptions } from "../../policy/program.js";
import { type CompiledTemplate, compileTemplates } from "./compile.js";
import type { Constraint } from "./constraint.js";
import type { Request } from "./request.js";
import type { Template } from "./template.js";

export interface Breach {
  message: string;
  details: Value;
  /** The lines of the definitions that raised it. */
  lines: number[];
  /** Paths start at the root of what was written. */
  derivations(): Clue[][];
}

/** What one constraint made of one request, or why it could not say. */
type Review = { constraint: Constraint } & ({ breaches: Breach[] } | { error: PolicycheckError });

/** Runs constraints on the one program that all their templates compile to. */
export class Reviewer {
  /** What the reviews so far have to tell about the templates' Rego. Whoever reports a notice takes it out. */
  readonly notices: Notice[] = [];
  readonly #compiled: Map<Template, CompiledTemplate>;
  readonly #explainer: Explainer;
  readonly #start: (offline: boolean) => Evaluator;
  readonly #usesNetwork: boolean;
  /** By whether it is kept off the network. */
  readonly #evaluators = new Map<boolean, Evaluator>();
  #data: JsonObject = { inventory: {} };

  constructor(templates: readonly Template[], host: Host, compile: ProgramOptions) {
    const program = compileTemplates(templates, compile);
    this.#compiled = new Map(
      templates.map((template, i) => [template, program.facts.catalogue[i] as CompiledTemplate]),
    );
    this.#explainer = new Explainer(program.probedModule, host, this.#data);
    this.#usesNetwork = Boolean(host.allowNet?.length);
    const onNotice = (notice: Notice): void => void this.notices.push(notice);
    this.#start = (offline) => program.evaluator({ ...host, onNotice, ...(offline && { allowNet: [] }) }, this.#data);
  }

  compiled(template: Template): CompiledTemplate {
    return this.#compiled.get(template) as CompiledTemplate;
  }

  /** The inventory stays in the module's memory for every review that follows. */
  setInventory(inventory: JsonObject): void {
    this.#data = { inventory };
    for (const evaluator of this.#evaluators.values()) evaluator.setData(this.#data);
    this.#explainer.setData(this.#data);
  }

  /** One evaluation answers all the constraints. What they print is added to `prints`. */
  review(request: Request, constraints: readonly Constraint[], prints: string[], offline = false): Review[] {
    if (constraints.length === 0) return [];
    const calls = constraints.flatMap(({ template, parameters }) => {
      const input = { review: request.review, parameters };
      return this.compiled(template).parts.map(({ entrypoint }) => ({ entrypoint, input }));
    });
    const printed = prints.length;
    try {
      const values = this.#evaluator(offline && this.#usesNetwork).evaluate(calls, {
        onPrint: (line) => prints.push(line),
      });
      return constraints.map((constraint) => ({
        constraint,
        breaches: this.#breaches(
          values.splice(0, this.compiled(constraint.template).parts.length),
          constraint,
          request,
        ),
      }));
    } catch (error) {
      if (!(error instanceof PolicycheckError)) throw error;
      if (constraints.length === 1) return [{ constraint: constraints[0] as Constraint, error }];
      // The constraints run again one at a time, to name the constraint at fault and keep the verdicts of the others.
      prints.length = printed;
      return constraints.flatMap((constraint) => this.review(request, [constraint], prints, offline));
    }
  }

  #evaluator(offline: boolean): Evaluator {
    const evaluator = this.#evaluators.get(offline) ?? this.#start(offline);
    this.#evaluators.set(offline, evaluator);
    return evaluator;
  }

  /** `values` has the value of each of the template's parts. */
  #breaches(values: readonly (Value | undefined)[], { template, parameters }: Constraint, request: Request): Breach[] {
    const { parts, file, line } = this.compiled(template);
    const raised = parts.flatMap((part, i) => {
      const value = values[i] === undefined ? EMPTY_SET : values[i];
      if (value instanceof RegoSet) return value.members.map((member) => ({ ...part, member }));
      throw new EvaluationError("violation is not a set, so it cannot report", { file, line });
    });
    if (raised.length === 0) return [];
    const entrypoints = [...new Set(raised.map(({ entrypoint }) => entrypoint))];
    const explain = this.#explainer.explain(entrypoints, { review: request.review, parameters });
    const breaches = new Map<string, (Breach & { by: typeof raised })[]>();
    for (const each of raised.sort((a, b) => compareValues(a.member, b.member))) {
      const { msg: message, details = {} } = isObject(each.member) ? each.member : {};
      if (typeof message !== "string") {
        throw new EvaluationError('each member of violation must be an object with a "msg" string', {
          file,
          line: each.line,
        });
      }
      const alike = breaches.get(message) ?? [];
      const same = alike.find((other) => compareValues(other.details, details) === 0);
      if (same) {
        same.by.push(each);
        if (!same.lines.includes(each.line)) same.lines.push(each.line);
        continue;
      }
      const by = [each];
      const derivations = (): Clue[][] =>
        mapDerivations(
          by.flatMap(({ entrypoint, member }) => explain(entrypoint, member)),
          (clues) => written(clues, request),
        );
      breaches.set(message, [...alike, { message, details, lines: [each.line], by, derivations }]);
    }
    return [...breaches.values()].flat();
  }
}

/** Keeps the clues that locate a fault in the manifest: values that the template tested, and not their parents. */
function written(clues: readonly Clue[], request: Request): Clue[] {
  const tested = clues.filter(({ path, use }) => use !== "carried" && path[0] === "review");
  return tested.flatMap(({ path, ...clue }, i) => {
    const next = tested[i + 1];
    if (next && !next.followed && next.path.length > path.length && startsWith(next.path, path)) return [];
    const place = request.writtenAt(path.slice(1));
    return place ? [{ ...clue, path: place }] : [];
  });
}

/** A message as Gatekeeper words it, which names the ExpansionTemplate behind a generated object. */
export function attributed(message: string, { generatedBy }: Request): string {
  return generatedBy ? `[Implied by ${generatedBy.name}] ${message}` : message;
}
