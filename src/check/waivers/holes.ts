import { domainOf, ownerOf } from "../../domains/domains.js";
import type { Document, Origin } from "../../model/document.js";
import { startsWith } from "../../model/path.js";
import { isObject, type Json, type Path, valueAt } from "../../model/value.js";
import type { PolicyInput } from "../locate.js";
import { canAlter, type Edit, edited } from "./edits.js";
import { keyOf, resourceKeyOf } from "./origins.js";

/** A value that has been taken away. */
export interface Hole extends Origin {
  /** Undefined when there is nothing that could be taken. */
  edit: Edit | undefined;
  /** It is an offending value itself. Otherwise it only lies in or beside one, and nothing more may go with it. */
  offends: boolean;
  /** The round in which it was made or last widened. */
  round: number;
}

/** The values that have been taken out of one input. Each starts as the smallest edit, and widens when that is not enough. */
export class Holes {
  readonly #holes = new Map<string, Hole>();
  /** The offending holes, by each place that they have had and by each value and resource that holds one. */
  readonly #at = new Map<string, Hole>();
  readonly #inside = new Map<string, Hole[]>();
  #prefixes: Map<Document, Path> | undefined;
  #round = 0;
  /** Whether anything was made or widened in this round. */
  changed = false;

  constructor(private readonly input: PolicyInput) {}

  nextRound(): void {
    this.#round++;
    this.changed = false;
  }

  make({ document, path }: Origin, offends: boolean): Hole {
    const key = keyOf({ document, path });
    const known = this.#holes.get(key);
    if (known && (known.offends || !offends)) return known;
    const hole: Hole = { document, path, edit: undefined, offends, round: this.#round };
    const value = valueAt(document.value, path);
    this.#holes.set(key, hole);
    if (offends) this.#index(hole);
    if (value === undefined) this.#moveUp(hole);
    else if (this.#canTake(hole)) hole.edit = canAlter(value) ? "alter" : "remove";
    this.changed ||= hole.edit !== undefined;
    return hole;
  }

  /** Takes more away, once a round. False when nothing is left to try. */
  widen(hole: Hole): boolean {
    if (hole.round === this.#round) return true;
    if (hole.edit === "alter") hole.edit = "remove";
    else if (!(hole.offends ? this.#moveUp(hole) : this.#takeEmptied(hole))) return false;
    hole.round = this.#round;
    this.changed = true;
    return true;
  }

  /** Removes what was only altered, since a rule may fail on a value that it did not expect. */
  removeAltered(): void {
    for (const hole of this.#holes.values()) if (hole.edit === "alter") this.widen(hole);
  }

  /** The offending hole that a value is, or lies in. */
  around({ document, path }: Origin): Hole | undefined {
    for (let length = path.length; length >= 0; length--) {
      const hole = this.#at.get(keyOf({ document, path: path.slice(0, length) }));
      if (hole) return hole;
    }
    return undefined;
  }

  /** The offending holes in a value, or in the resource that starts there. */
  inside(origin: Origin): readonly Hole[] {
    return this.#inside.get(keyOf(origin)) ?? [];
  }

  isRemoved(origin: Origin): boolean {
    const hole = this.#at.get(keyOf(origin)) ?? this.#holes.get(keyOf(origin));
    return hole?.edit === "remove" && hole.path.length <= origin.path.length;
  }

  /** The input without the holes, and without `more`. */
  applied(more: readonly Origin[] = []): PolicyInput {
    const edits = [...this.#holes.values(), ...more.map((origin) => ({ ...origin, edit: "remove" as const }))];
    return edited(
      this.input,
      edits.flatMap(({ edit, ...origin }) => (edit ? [{ path: this.#pathInInput(origin), edit }] : [])),
    );
  }

  /** Moves to the list item or resource that holds the hole, or else to its parent. A missing value can only go that way. */
  #moveUp(hole: Hole): boolean {
    const { document, path } = hole;
    const root = ownerOf(document, path)?.root ?? [];
    const least = startsWith(path, root) ? root.length : 0;
    const exists = (length: number): boolean => valueAt(document.value, path.slice(0, length)) !== undefined;
    const lengths = [...path.keys()].filter((length) => length >= least && exists(length));
    const isItem = (length: number): boolean =>
      typeof path[length - 1] === "number" || (length > 0 && length === least);
    const length = lengths.findLast(isItem) ?? lengths.at(-1);
    if (length === undefined || !this.#canTake({ document, path: path.slice(0, length) })) return false;
    Object.assign(hole, { path: path.slice(0, length), edit: "remove" });
    this.#at.set(keyOf(hole), hole);
    return true;
  }

  /** An object whose only field is excused is excused too. */
  #takeEmptied(hole: Hole): boolean {
    const parent = { document: hole.document, path: hole.path.slice(0, -1) };
    const value = valueAt(parent.document.value, parent.path);
    if (hole.path.length < 2 || !isObject(value) || Object.keys(value).length > 1 || !this.#canTake(parent))
      return false;
    hole.path = parent.path;
    return true;
  }

  #canTake(origin: Origin): boolean {
    if (this.#pathInInput(origin).length === 0) return false;
    return !(origin.path.length > 0 && domainOf(origin.document)?.ordered && keyOf(origin) === resourceKeyOf(origin));
  }

  #index(hole: Hole): void {
    const { document, path } = hole;
    this.#at.set(keyOf(hole), hole);
    const holders = path.map((_, length) => keyOf({ document, path: path.slice(0, length) }));
    for (const key of new Set([...holders, resourceKeyOf(hole)])) {
      if (!this.#inside.get(key)?.push(hole)) this.#inside.set(key, [hole]);
    }
  }

  #pathInInput({ document, path }: Origin): Path {
    const { input } = this;
    if (document === input.document) return path;
    this.#prefixes ??= new Map(
      (input.document.value as Json[]).map((_, i) => [input.origin([i])?.document as Document, [i]]),
    );
    const entry = this.#prefixes.get(document) ?? [];
    return path.length === 0 ? entry : [...entry, "contents", ...path];
  }
}
