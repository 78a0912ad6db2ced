import { EvaluationError } from "../model/errors.js";

/** The steps up to `seek` read the input. The others lead to steps that were taken elsewhere. */
export const Step = { read: 0, loop: 1, get: 2, reach: 3, seek: 4, join: 5, search: 6, match: 7 } as const;
/** Added to a step's kind when its value only ends up in the result. */
export const CARRIED = 8;
export const NO_TRAIL = 1;

/** A step is the previous step of its trail, its kind and three operands. */
const STEP_SIZE = 5;
const MOST_KEPT = 1 << 16;
const MOST_STEPS = 1 << 24;

/** Every step of one evaluation, in order. A trail is the number of its last step, so trails share their beginnings. */
export class Trails {
  #steps = new Uint32Array(STEP_SIZE * 256);
  /** The number that the next step will get. */
  next = NO_TRAIL + 1;

  /** Forgets every step, and keeps the room for the next evaluation's unless it has grown large. */
  clear(): void {
    this.next = NO_TRAIL + 1;
    if (this.#steps.length > MOST_KEPT * STEP_SIZE) this.#steps = new Uint32Array(STEP_SIZE * 256);
  }

  add(trail: number, kind: number, a: number, b: number, c = 0): number {
    const at = this.next * STEP_SIZE;
    if (at === this.#steps.length) {
      if (this.next >= MOST_STEPS) throw new EvaluationError("the policy reads too much to be traced");
      const larger = new Uint32Array(at * 2);
      larger.set(this.#steps);
      this.#steps = larger;
    }
    this.#steps[at] = trail;
    this.#steps[at + 1] = kind;
    this.#steps[at + 2] = a;
    this.#steps[at + 3] = b;
    this.#steps[at + 4] = c;
    return this.next++;
  }

  previous(step: number): number {
    return this.#steps[step * STEP_SIZE] as number;
  }

  kind(step: number): number {
    return (this.#steps[step * STEP_SIZE + 1] as number) & ~CARRIED;
  }

  isCarried(step: number): boolean {
    return ((this.#steps[step * STEP_SIZE + 1] as number) & CARRIED) !== 0;
  }

  operand(step: number, index: 0 | 1 | 2): number {
    return this.#steps[step * STEP_SIZE + 2 + index] as number;
  }

  readsInput(step: number): boolean {
    return this.kind(step) <= Step.seek;
  }

  loops(step: number): boolean {
    const kind = this.kind(step);
    return (kind === Step.reach ? this.operand(step, 1) & ~CARRIED : kind) === Step.loop;
  }
}
