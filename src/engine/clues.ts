import { compareValues } from "../model/order.js";
import type { Path, Value } from "../model/value.js";
import type { HeapReader } from "./heap-reader.js";
import type { InputPaths } from "./input-paths.js";
import { type SearchedClue, searchedClues } from "./searches.js";
import { NO_TRAIL, Step, type Trails } from "./trails.js";
import type { Witnesses } from "./witnesses.js";

/** A part of the input that a rule looked at on its way to a result. It need not exist. */
export interface Clue {
  path: Path;
  /** `tested` in a condition that held, `searched` by a negation or comprehension, or only `carried` into the result. */
  use: "tested" | "searched" | "carried";
  /** The rule's own body read it, outside any negation or comprehension, or a helper only fetched it for the message. */
  direct?: boolean | undefined;
  /** A search read it and went on to something else, so it is not why the search ended. */
  passed?: boolean | undefined;
  /** It was found by following a search into a list's item, or `in` to where a collection's member came from. */
  followed?: boolean | undefined;
  /**
   * When a helper or a collection led to this clue: the whole derivation again, for each other way in which that helper
   * held or that collection got such a member. It can be called until the module's next evaluation.
   */
  alternatives?: (() => Clue[][]) | undefined;
}

/** Changes the clues of each derivation, and of all their alternatives. */
export function mapDerivations(derivations: Clue[][], change: (clues: Clue[]) => Clue[]): Clue[][] {
  return derivations.map((clues) =>
    change(clues).map(({ alternatives, ...clue }) => ({
      ...clue,
      alternatives: alternatives && (() => mapDerivations(alternatives(), change)),
    })),
  );
}

const MOST_CLUES = 400;

/** One way to derive a result: its trail, and the trail that is taken at each join where it is not the first. */
interface Derivation {
  trail: number;
  choices: ReadonlyMap<number, number>;
  /** The latest of those joins. Only joins beneath it have alternatives left, which keeps their number linear. */
  latest?: number | undefined;
}

interface Descent {
  carried: boolean;
  followed: boolean;
  /** The joins on the way here whose other trails are alternatives. Undefined outside the derivation's latest choice. */
  joins: readonly number[] | undefined;
}

/** Reads the clues off the trails of a finished evaluation. */
export class ClueReader {
  readonly #searches = new Map<number, SearchedClue[]>();

  constructor(
    private readonly trails: Trails,
    private readonly witnesses: Witnesses,
    private readonly reader: HeapReader,
    private readonly paths: InputPaths,
  ) {}

  /** In the order that they were read. */
  cluesOf(derivation: Derivation): Clue[] {
    const clues: Clue[] = [];
    const joins = derivation.latest === undefined ? [] : undefined;
    this.#gather(derivation.trail, derivation, { carried: true, followed: false, joins }, clues);
    // Some clues are missing, so those that are left must not pass for all that the rule read.
    if (clues.length >= MOST_CLUES) clues.push({ path: [], use: "carried" });
    return clues.reverse();
  }

  /** Adds a trail's clues, the latest first. What a helper carries into its result is tested if its caller tests that. */
  #gather(
    trail: number,
    derivation: Derivation,
    { followed, joins, carried: carriedAbove }: Descent,
    clues: Clue[],
  ): void {
    const { trails } = this;
    const alternatives = joins?.length ? () => this.#alternatives(derivation, joins) : undefined;
    for (let step = trail; step > NO_TRAIL && clues.length < MOST_CLUES; step = trails.previous(step)) {
      const kind = trails.kind(step);
      const carried = carriedAbove && trails.isCarried(step);
      const direct = trail === derivation.trail || (carried && !trails.loops(step));
      if (trails.readsInput(step))
        clues.push({ path: this.#pathOf(step), use: carried ? "carried" : "tested", direct, followed, alternatives });
      else if (kind === Step.search && !derivation.choices.has(step)) {
        const ofMembers = joins && (() => this.#alternatives(derivation, [...joins, step]));
        for (const { path, passed, gaveMember, followed: followedInside } of this.#searched(step).toReversed()) {
          clues.push({
            path,
            use: carried ? "carried" : "searched",
            passed,
            followed: followed || followedInside,
            alternatives: gaveMember ? ofMembers : alternatives,
          });
        }
      } else {
        const inner = step === derivation.latest ? [] : joins && [...joins, step];
        const descent = { carried, followed: followed || kind === Step.match, joins: inner };
        this.#gather(derivation.choices.get(step) ?? this.#firstTrail(step), derivation, descent, clues);
      }
    }
  }

  #alternatives({ trail, choices }: Derivation, joins: readonly number[]): Clue[][] {
    return joins.flatMap((join) =>
      this.#allTrails(join)
        .filter((other) => other !== this.#firstTrail(join))
        .map((other) => this.cluesOf({ trail, choices: new Map(choices).set(join, other), latest: join })),
    );
  }

  #firstTrail(join: number): number {
    const kind = this.trails.kind(join);
    if (kind === Step.search) return NO_TRAIL;
    return kind === Step.match ? (this.#allTrails(join)[0] ?? NO_TRAIL) : this.trails.operand(join, 0);
  }

  /** The second and third operands of a join or search are the collection and the member that it is about, if any. */
  #allTrails(join: number): readonly number[] {
    const { trails, witnesses } = this;
    const [collection, member] = [trails.operand(join, 1), trails.operand(join, 2)];
    if (collection === 0) return witnesses.alsoHeld(trails.operand(join, 0));
    if (member === 0) return witnesses.additions(collection).map(([, trail]) => trail);
    const isShared = trails.kind(join) === Step.match || witnesses.mergedAny(collection);
    return isShared ? witnesses.trailsOf(collection, member) : [];
  }

  #searched(search: number): SearchedClue[] {
    const clues =
      this.#searches.get(search) ??
      searchedClues(this.trails, search, {
        pathOf: (step) => this.#pathOf(step),
        memberTrails: this.trails.operand(search, 1) === 0 ? [] : this.#allTrails(search),
        lengthOf: (loop) => this.reader.pairs(this.trails.operand(loop, 0)).length,
      });
    this.#searches.set(search, clues);
    return clues;
  }

  /** Where `member in collection` found its member, or null. */
  #keyOf(member: number, collection: number): Value {
    const sought = this.reader.read(member);
    const pair = this.reader.pairs(collection).find(([, each]) => compareValues(this.reader.read(each), sought) === 0);
    return pair ? this.reader.read(pair[0]) : null;
  }

  #pathOf(step: number): Path {
    const kind = this.trails.kind(step);
    const source = this.trails.operand(step, 0);
    const operand = this.trails.operand(step, 1);
    const from = this.paths.pathOf(source);
    if (kind === Step.reach) return from;
    const key = kind === Step.seek ? this.#keyOf(operand, source) : this.reader.read(operand);
    const path = from.slice();
    for (const part of kind === Step.get && Array.isArray(key) ? key : [key])
      if (typeof part === "string" || typeof part === "number") path.push(part);
    return path;
  }
}
