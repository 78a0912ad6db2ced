import type { Host } from "../engine/builtins/builtin.js";
import type { Clue } from "../engine/clues.js";
import { Evaluator } from "../engine/evaluator.js";
import type { PolicyModule } from "../engine/instance.js";
import { PolicycheckError } from "../model/errors.js";
import { renderRego } from "../model/render.js";
import type { JsonObject, Value } from "../model/value.js";

/** The clues behind one member of one entrypoint's set. */
export type Explanation = (entrypoint: string, member: Value) => Clue[][];

/** Evaluates failing inputs a second time, on the same policy compiled with probes. Costs nothing until asked. */
export class Explainer {
  #evaluator: Evaluator | undefined;
  /** The latest trace. Its clues read their alternatives from the module's memory, so an earlier one cannot be used. */
  #latest: Map<string, Clue[][]> | undefined;

  constructor(
    private readonly probedModule: () => PolicyModule,
    private readonly host: Host,
    private data: JsonObject,
  ) {}

  setData(data: JsonObject): void {
    this.data = data;
    this.#evaluator?.setData(data);
  }

  /** `data` replaces top-level keys, as it did for the verdict. */
  explain(entrypoints: readonly string[], input: Value, data?: JsonObject): Explanation {
    let derivations: Map<string, Clue[][]> | undefined;
    return (entrypoint, member) => {
      if (derivations === undefined || derivations !== this.#latest)
        derivations = this.#trace(entrypoints, input, data);
      this.#latest = derivations;
      return derivations.get(keyOf(entrypoint, member)) ?? [];
    };
  }

  #trace(entrypoints: readonly string[], input: Value, data: JsonObject | undefined): Map<string, Clue[][]> {
    const derivations = new Map<string, Clue[][]>();
    try {
      // A request that had effects must not be sent twice, so what depends on the network goes unexplained.
      this.#evaluator ??= new Evaluator(this.probedModule(), { ...this.host, allowNet: [] }, this.data);
      for (const [i, members] of this.#evaluator.explain(entrypoints, input, { data }).entries()) {
        for (const { member, clues } of members) {
          const key = keyOf(entrypoints[i] as string, member);
          if (!derivations.get(key)?.push(clues)) derivations.set(key, [clues]);
        }
      }
    } catch (error) {
      // An error here does not change the verdict. The findings then point to the first line of their resource.
      if (!(error instanceof PolicycheckError)) throw error;
    }
    return derivations;
  }
}

function keyOf(entrypoint: string, member: Value): string {
  return `${entrypoint} ${typeof member === "string" ? `"${member}` : renderRego(member)}`;
}
