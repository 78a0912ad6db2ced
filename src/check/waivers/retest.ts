import { groupBy } from "../../model/collections.js";
import type { Document, Origin } from "../../model/document.js";
import { PolicycheckError } from "../../model/errors.js";
import { type Place, type PolicyInput, placesOf } from "../locate.js";
import type { Violation } from "../rule-set.js";
import { type Hole, Holes } from "./holes.js";
import { offendingMembers } from "./offending-members.js";
import { distinct, keyOf, resourceKeyOf } from "./origins.js";

/** A violation, and the offending values that are known to be behind it. */
export interface Traced {
  violation: Violation;
  places: Place[];
}

/** A violation that might be excused, and what the retest made of it. */
export interface Subject extends Traced {
  /** An offending value that is not excused. */
  open?: Origin | undefined;
  /** Why the retest could not tell. */
  doubt?: string | undefined;
  /** The rule still reported more offending values in the last round. */
  unfinished?: boolean | undefined;
}

/** What may be taken away for one offending value. */
export interface Excused {
  /** The value itself, or something that holds it. */
  whole?: Origin | undefined;
  /** Otherwise, values in it or beside it. They excuse it only if the rule is silent without them. */
  parts?: readonly Origin[] | undefined;
}

export interface RetestOptions {
  input: PolicyInput;
  /** What the subjects' rule definitions report for another document. */
  rerun(document: Document): Violation[];
  /** The rule's other violations, which may come back without saying anything about the subjects. */
  others: readonly Traced[];
  excused(place: Place, subject: Subject): Excused;
  /** Whether a new message that belongs to none of the subjects' resources counts against them all. */
  suspectsAll: boolean;
}

const MOST_ROUNDS = 32;

/**
 * Takes away what is excused, runs the rule again, and repeats with whatever it still reports. Locating is a guess, and
 * one message may stand for many values, so only this shows that nothing else is behind a finding.
 */
export class Retest {
  readonly #holes: Holes;
  /** The holes that are tried for each offending value that only has excused parts. */
  readonly #parts = new Map<string, Hole[]>();
  readonly #known = new Map<Subject, Set<string>>();

  constructor(
    private readonly subjects: readonly Subject[],
    private readonly options: RetestOptions,
  ) {
    this.#holes = new Holes(options.input);
  }

  /** Replaces the subjects' places that are collections by their offending members. */
  split(isCollection: (place: Place, subject: Subject) => boolean): void {
    const collections = this.subjects.flatMap((subject) =>
      subject.places.filter((place) => isCollection(place, subject)),
    );
    if (collections.length === 0) return;
    const members = this.#attempt(() => this.#offendingMembers(distinct(collections)));
    if (members instanceof PolicycheckError) return;
    for (const subject of this.subjects)
      subject.places = distinct(subject.places.flatMap((place) => members.get(keyOf(place)) ?? place));
  }

  run(): void {
    for (const subject of this.subjects) {
      this.#known.set(subject, new Set(subject.places.map(keyOf)));
      for (const place of subject.places) this.#takeAway(place, subject);
    }
    let troubled: readonly Subject[] = this.subjects;
    for (let round = 0; this.#holes.changed && this.subjects.some(isUndecided); round++) {
      if (round === MOST_ROUNDS) {
        const doubt = `it still reported more after ${MOST_ROUNDS} runs`;
        for (const subject of troubled.filter(isUndecided)) Object.assign(subject, { doubt, unfinished: true });
        return;
      }
      this.#holes.nextRound();
      const outcome = this.#attempt(() => this.#followRemains());
      if (!(outcome instanceof PolicycheckError)) troubled = outcome;
      else {
        this.#holes.removeAltered();
        if (!this.#holes.changed) for (const subject of this.subjects) subject.doubt ??= outcome.reason;
      }
    }
  }

  #attempt<Result>(evaluate: () => Result): Result | PolicycheckError {
    try {
      return evaluate();
    } catch (error) {
      if (error instanceof PolicycheckError) return error;
      throw error;
    }
  }

  /** One round. Gives the subjects of which something remained. */
  #followRemains(): Subject[] {
    const holes = this.#holes;
    const undecided = this.subjects.filter(isUndecided);
    const remains = this.#remains(holes.applied(), undecided);
    if (remains.length === 0) return [];
    const blame = this.#blamer(undecided);
    const troubled = new Set<Subject>();
    const holders: [Place, readonly Subject[]][] = [];
    for (const { violation, places } of remains) {
      for (const place of places) {
        const subjects = blame(violation, place);
        for (const subject of subjects) troubled.add(subject);
        const [hole, parts] = [holes.around(place), this.#parts.get(keyOf(place))];
        // A rule that wants a value also reports the hole, and that may hide others, so more has to go.
        if (hole) holes.widen(hole);
        else if (parts ? !this.#widenAll(parts) : holes.inside(place).length > 0) holders.push([place, subjects]);
        else for (const subject of subjects) this.#follow(place, subject);
      }
    }
    const collections = holders.map(([place]) => place).filter((place) => this.#isCollection(place));
    const members = this.#offendingMembers(distinct(collections));
    for (const [place, subjects] of holders) {
      const offending = members.get(keyOf(place)) ?? (this.#parts.has(keyOf(place)) ? [place] : undefined);
      // Otherwise the rule only misses what was taken away.
      if (offending === undefined) this.#widenAll(holes.inside(place));
      for (const member of offending ?? []) for (const subject of subjects) this.#follow(member, subject);
    }
    return [...troubled];
  }

  /** A resource's own fields are not alike, as the members of a collection are. */
  #isCollection(place: Origin): boolean {
    return keyOf(place) !== resourceKeyOf(place) || (place.path.length === 0 && Array.isArray(place.document.value));
  }

  /** What the rule reports now, but for the violations that stand anyway. Those may have moved up a line or an index. */
  #remains(input: PolicyInput, undecided: readonly Subject[]): Traced[] {
    const reported = this.options.rerun(input.document);
    if (reported.length === 0) return [];
    const standing = [...this.options.others, ...this.subjects.filter((subject) => !isUndecided(subject))];
    const [inQuestion, settled] = [undecided, standing].map(
      (all) => new Set(all.map(({ violation }) => violation.message)),
    );
    const remains = reported
      .filter(({ message }) => inQuestion?.has(message) || !settled?.has(message))
      .map((violation) => ({ violation, places: distinct(placesOf(violation, input, { all: true })) }));
    const byPlace = remains.length > 0 ? indexOf(standing, keyOf) : undefined;
    return remains.filter(({ violation: { message }, places }) => {
      const isSame = ({ violation }: Traced): boolean =>
        !inQuestion?.has(message) || withoutNumbers(violation.message) === withoutNumbers(message);
      return !places.every((place) => byPlace?.get(keyOf(place))?.some(isSame));
    });
  }

  /** A message may change as values go, so a new one counts against the subjects in its resource. */
  #blamer(undecided: readonly Subject[]): (violation: Violation, place: Origin) => readonly Subject[] {
    const byMessage = groupBy(undecided, ({ violation }) => violation.message);
    const [byPlace, byResource] = [indexOf(undecided, keyOf), indexOf(undecided, resourceKeyOf)];
    const fallback = this.options.suspectsAll || undecided.length === 1 ? undecided : [];
    return ({ message }, place) => {
      const [alike, here] = [byMessage.get(message), byPlace.get(keyOf(place))];
      const both = here?.filter(({ violation }) => violation.message === message);
      return both?.length ? both : (alike ?? here ?? byResource.get(resourceKeyOf(place)) ?? fallback);
    };
  }

  /** Deals with an offending value that a round reported. */
  #follow(place: Place, subject: Subject): void {
    if (!isUndecided(subject)) return;
    const [key, known] = [keyOf(place), this.#known.get(subject) as Set<string>];
    if (!known.has(key)) {
      known.add(key);
      subject.places.push(place);
      this.#takeAway(place, subject);
      if (subject.open || !this.#parts.has(key)) return;
    }
    const hole = this.#holes.around(place);
    if (!this.#widenAll(hole ? [hole] : (this.#parts.get(key) ?? []))) subject.open = place;
  }

  #widenAll(holes: readonly Hole[]): boolean {
    return holes.map((hole) => this.#holes.widen(hole)).includes(true);
  }

  #takeAway(place: Place, subject: Subject): void {
    const { whole, parts = [] } = this.options.excused(place, subject);
    if (whole) this.#holes.make(whole, true);
    else if (parts.length === 0) subject.open ??= place;
    else if (!this.#parts.has(keyOf(place))) {
      const holes = parts.map((part) => this.#holes.make(part, false));
      this.#parts.set(keyOf(place), holes);
      if (holes.every(({ edit }) => edit === undefined)) subject.open ??= place;
    }
  }

  #offendingMembers(collections: readonly Origin[]): Map<string, Origin[]> {
    return offendingMembers(collections, this.#holes, (removed) => {
      const input = this.#holes.applied(removed);
      return this.options.rerun(input.document).flatMap((violation) => placesOf(violation, input, { all: true }));
    });
  }
}

export function isUndecided({ open, doubt }: Subject): boolean {
  return open === undefined && doubt === undefined;
}

function indexOf<Each extends Traced>(
  all: readonly Each[],
  keyOfPlace: (place: Origin) => string,
): Map<string, Each[]> {
  const index = new Map<string, Each[]>();
  for (const each of all) {
    for (const key of new Set(each.places.map(keyOfPlace))) if (!index.get(key)?.push(each)) index.set(key, [each]);
  }
  return index;
}

function withoutNumbers(message: string): string {
  return message.replace(/\d+/g, "0");
}
