import { type Builtin, DEFER, type Host } from "../engine/builtins/builtin.js";
import { builtinNamed } from "../engine/builtins/index.js";
import { Evaluation, NETWORK } from "../engine/evaluation.js";
import { renderRego } from "../model/render.js";
import type { Value } from "../model/value.js";

/** Answers a built-in as it was answered in one evaluation. */
export type Replay = (name: string, args: readonly Value[]) => Value | undefined;

const CHANGING = [...NETWORK, "rand.intn", "time.now_ns", "uuid.rfc4122"];

/** Records what the network, the clock and the random built-ins gave an evaluation, so that the interpreter gets the same. */
export class Recorder {
  /** The evaluator must run with this host for its calls to be recorded. */
  readonly host: Host;
  /** The built-ins that a replay must answer. */
  readonly names: string[];
  #answers = new Map<string, Value | undefined>();

  constructor(private readonly original: Host) {
    const recording = CHANGING.map((name) => [name, this.#recording(name)]);
    this.host = { ...original, builtins: { ...original.builtins, ...Object.fromEntries(recording) } };
    // An internal built-in only tells the host what is going on, which it must not hear twice.
    this.names = [...Object.keys(this.host.builtins ?? {}), "opa.runtime"].filter(
      (name) => !name.startsWith("internal."),
    );
  }

  /** Drops what an earlier evaluation recorded. */
  forget(): void {
    if (this.#answers.size > 0) this.#answers.clear();
  }

  /** Ends the recording of one evaluation. Its replay never reaches the network. */
  take(): Replay {
    const answers = this.#answers;
    this.#answers = new Map();
    let evaluation: Evaluation | undefined;
    return (name, args) => {
      const key = keyOf(name, args);
      if (answers.has(key) || NETWORK.has(name)) return answers.get(key);
      evaluation ??= new Evaluation({ ...this.original, timeout: 0 });
      return evaluation.answer({ name, place: undefined, implementation: this.#implementation(name) }, args);
    };
  }

  #implementation(name: string): Builtin {
    return (this.original.builtins?.[name] ?? builtinNamed(name)) as Builtin;
  }

  #recording(name: string): Builtin {
    return (args, context) => {
      const given = this.#implementation(name)(args, context);
      const answer = given === DEFER ? context.callOpa(name, args) : given;
      this.#answers.set(keyOf(name, args), answer);
      return answer;
    };
  }
}

function keyOf(name: string, args: readonly Value[]): string {
  return name + renderRego(args as Value[]);
}
