import { groupBy } from "../model/collections.js";
import { startsWith } from "../model/path.js";
import type { Path } from "../model/value.js";
import type { Clue } from "./clues.js";
import { Step, type Trails } from "./trails.js";

/** A search is summed up by its first steps. */
const MOST_SEARCHED = 48;

export interface StepReader {
  pathOf(step: number): Path;
  /** How many members the collection of a loop step has. */
  lengthOf(loop: number): number;
  /** The trails on which a comprehension got its members. A negation has none. */
  memberTrails: readonly number[];
}

export interface SearchedClue extends Clue {
  /** A comprehension read it on the way to one of its members. */
  gaveMember?: boolean;
}

interface Read {
  step: number;
  path: Path;
  passed: boolean;
  /** An inner search read it, and that search held. */
  negated?: boolean;
}

/**
 * What a negation or comprehension looked at. One that looped over a collection looked at the collection, and is followed
 * into a member only when that member stands out.
 */
export function searchedClues(trails: Trails, search: number, reader: StepReader): SearchedClue[] {
  const start = trails.operand(search, 0);
  const end = Math.min(search, start + MOST_SEARCHED);
  const passed = passedSteps(trails, start, end);
  const fruitful = stepsOn(trails, reader.memberTrails.slice(0, MOST_SEARCHED), start);
  const reads: Read[] = [];
  for (let step = start; step < end; step++) {
    if (trails.readsInput(step))
      reads.push({
        step,
        path: reader.pathOf(step),
        passed: passed.has(step) || (fruitful.size > 0 && !fruitful.has(step)),
      });
    else if (trails.kind(step) === Step.search)
      for (const read of reads) read.negated ||= read.step >= trails.operand(step, 0);
  }

  function cluesOf(within: readonly Read[], followed: boolean): SearchedClue[] {
    const clues: SearchedClue[] = [];
    const loopedOver: Path[] = [];
    for (const { step, path, passed } of within) {
      if (loopedOver.some((collection) => startsWith(path, collection))) continue;
      if (!trails.loops(step)) {
        clues.push({ path, use: "searched", passed, followed, gaveMember: fruitful.has(step) });
        continue;
      }
      const collection = path.slice(0, -1);
      loopedOver.push(collection);
      clues.push({ path: collection, use: "searched", followed });
      const inside = within.filter((read) => read.path.length >= path.length && startsWith(read.path, collection));
      const visits = [...groupBy(inside, (read) => read.path[collection.length]).values()];
      const length = (): number => (trails.kind(step) === Step.loop ? reader.lengthOf(step) : 0);
      const member = end === search ? outstandingVisit(visits, length) : undefined;
      clues.push(...cluesOf(member?.filter((read) => read.path.length > path.length) ?? [], true));
    }
    return clues;
  }
  return cluesOf(reads, false);
}

/** The only member, the one at which the loop stopped early, or the only one for which an inner negation held. */
function outstandingVisit(visits: readonly Read[][], length: () => number): Read[] | undefined {
  if (visits.length === 1 || visits.length < length()) return visits.at(-1);
  const [only, another] = visits.filter((visit) => visit.some(({ negated }) => negated));
  return another ? undefined : only;
}

/** The steps from `start` on that lie on the trails, or in a helper or search on them. */
function stepsOn(trails: Trails, ends: readonly number[], start: number): Set<number> {
  const steps = new Set<number>();
  const open = [...ends];
  for (let step = open.pop(); step !== undefined; step = open.pop()) {
    if (step < start || steps.has(step)) continue;
    steps.add(step);
    open.push(trails.previous(step));
    const first = trails.operand(step, 0);
    if (trails.kind(step) === Step.join) open.push(first);
    else if (trails.kind(step) === Step.search)
      for (let inner = first; inner < Math.min(step, start + MOST_SEARCHED); inner++) steps.add(inner);
  }
  return steps;
}

/** The steps after which their trail read something more, and those of a negation or helper after which it did. */
function passedSteps(trails: Trails, start: number, end: number): Set<number> {
  const passed = new Set<number>();
  for (let step = end - 1; step >= start; step--) {
    const isPassed = passed.has(step);
    if (isPassed || trails.readsInput(step)) passed.add(trails.previous(step));
    if (!isPassed) continue;
    const first = trails.operand(step, 0);
    if (trails.kind(step) === Step.join) passed.add(first);
    else if (trails.kind(step) === Step.search) for (let inner = first; inner < step; inner++) passed.add(inner);
  }
  return passed;
}
