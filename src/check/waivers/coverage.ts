import type { SourceLocation } from "../../domains/domain.js";
import { ownerOf } from "../../domains/domains.js";
import type { Document, Origin } from "../../model/document.js";
import { startsWith } from "../../model/path.js";
import { valueAt } from "../../model/value.js";
import { locationOf, type Place, type PolicyInput, statedLocation, writtenAt } from "../locate.js";
import { pathFrom } from "../path-pattern.js";
import type { RuleSet, Violation } from "../rule-set.js";
import type { InlineIndex, InlineWaiver } from "./inline.js";
import type { Listed, RuleWaivers } from "./listed.js";
import { keyOf, membersOf, resourceKeyOf } from "./origins.js";
import type { Excused } from "./retest.js";
import { hasExpired, matchesMessage } from "./waiver.js";
import type { WaivingOptions } from "./waiving.js";

export type AnyWaiver = InlineWaiver | Listed;

/** What the waivers of a rule excuse of one offending value, and which of them do. */
export interface Cover extends Excused {
  waivers: AnyWaiver[];
}

export interface CoverageContext {
  input: PolicyInput;
  ruleSets: readonly RuleSet[];
  options: WaivingOptions;
  inline: InlineIndex | undefined;
  listed: RuleWaivers | undefined;
}

/** Says which of one rule's waivers name a value of one input. */
export class Coverage {
  readonly #within = new Map<string, Cover[]>();
  readonly #paths = new Map<string, string>();

  constructor(private readonly context: CoverageContext) {}

  /** The waivers that cover all of the input, which spares finding out what a violation is about. */
  ofInput(violation: Violation): AnyWaiver[] {
    const { input, inline, listed } = this.context;
    const root = { document: input.document, path: [] };
    if (!isInOneFile(input.document)) return [];
    const isOneResource = ownerOf(root.document, [])?.root.length === 0;
    // Each waiver that names a part of the input must be seen to be used.
    if (inline || (listed?.namesResources && !isOneResource)) return [];
    return this.#listedAt(root, { file: root.document.file }, violation);
  }

  /** For a violation that points at no value, such as a count, only the place that it states can be waived. */
  ofStatedPlace(violation: Violation): AnyWaiver[] {
    const location = statedLocation(violation, this.context.input, this.context.options);
    return [...this.#inlineAt(location, violation), ...this.#listedAt(undefined, location, violation)];
  }

  of(place: Place, violation: Violation): Cover {
    const { input, options } = this.context;
    const waivers = this.#at(place, () => locationOf(violation, place, input, options), violation);
    if (waivers.length > 0) return { waivers, whole: this.#widest(place, waivers) };
    const beside = (this.context.inline ? (place.rivals ?? []) : []).map((rival) => this.#partAt(rival, violation));
    const covers = [...beside, ...this.#coversWithin(place, violation)].filter(({ waivers }) => waivers.length > 0);
    return { waivers: covers.flatMap(({ waivers }) => waivers), parts: covers.flatMap(({ parts = [] }) => parts) };
  }

  /** The most that the waivers allow to be taken away, which saves rounds. */
  #widest(place: Origin, waivers: readonly AnyWaiver[]): Origin {
    const { document, path } = place;
    const unlimited = waivers.filter(({ message }) => message === undefined);
    const listed = unlimited.filter((waiver) => "index" in waiver);
    const coversFile = ({ resource }: Listed): boolean => resource === undefined;
    const inFile = listed.some(coversFile) && this.#listedAt(undefined, { file: document.file }).some(coversFile);
    if (!isInOneFile(document)) return place;
    if (inFile || unlimited.some((waiver) => "wholeDocument" in waiver && waiver.wholeDocument))
      return { document, path: [] };
    const root = listed.length > 0 ? ownerOf(document, path)?.root : undefined;
    return root && startsWith(path, root) ? { document, path: root } : place;
  }

  /** A rule that blames a whole resource tested nothing in it, so no value in it can be the offending one. */
  #coversWithin(place: Place, violation: Violation): Cover[] {
    const isList = Array.isArray(valueAt(place.document.value, place.path));
    if (!isList && (!this.context.inline || (violation.derivations && keyOf(place) === resourceKeyOf(place))))
      return [];
    const key = `${keyOf(place)}${this.#selectsMessages() ? violation.message : ""}`;
    const covers = this.#within.get(key) ?? membersOf(place).flatMap((member) => this.#coversFrom(member, violation));
    this.#within.set(key, covers);
    return covers;
  }

  #selectsMessages(): boolean {
    return Boolean(this.context.inline?.selectsMessages || this.context.listed?.selectsMessages);
  }

  #coversFrom(origin: Origin, violation: Violation): Cover[] {
    const own = this.#partAt(origin, violation);
    if (own.waivers.length > 0) return [own];
    return this.context.inline ? membersOf(origin).flatMap((member) => this.#coversFrom(member, violation)) : [];
  }

  #partAt(origin: Origin, violation: Violation): Cover {
    return { waivers: this.#at(origin, () => writtenAt(origin, this.context.options), violation), parts: [origin] };
  }

  /** Finding a line in a large file takes time, and waivers of resources alone need none. */
  #at(origin: Origin, locate: () => SourceLocation, violation: Violation): AnyWaiver[] {
    const { inline, listed } = this.context;
    const location = inline || listed?.namesPaths ? locate() : { file: origin.document.file };
    return [...this.#inlineAt(location, violation), ...this.#listedAt(origin, location, violation)];
  }

  #inlineAt({ downloaded, callers = [], ...location }: SourceLocation, { message }: Violation): InlineWaiver[] {
    const { inline } = this.context;
    if (inline === undefined) return [];
    const waivers = [downloaded ?? location, ...callers].flatMap((each) => inline.at(each));
    return waivers.filter((waiver) => matchesMessage(waiver, message));
  }

  #listedAt(
    origin: Origin | undefined,
    { file, downloaded, callers = [] }: SourceLocation,
    violation?: Violation,
  ): Listed[] {
    const { listed, ruleSets, input } = this.context;
    if (listed === undefined) return [];
    const owner = origin && listed.namesResources ? ownerOf(origin.document, origin.path) : undefined;
    const otherNames = origin && owner ? ruleSets.map((ruleSet) => ruleSet.nameOf?.(origin.document, owner.root)) : [];
    const names = [
      violation?.resource?.name,
      owner?.name,
      origin?.document.rendered?.writtenName,
      ...otherNames,
    ].filter((name) => name !== undefined);
    const checked = origin?.document ?? input.document;
    const files = [
      file,
      downloaded?.file,
      ...(isInOneFile(checked) ? [checked.file] : callers.map((each) => each.file)),
    ];
    const paths = [...new Set(files)].filter((each) => each !== undefined).map((each) => this.#fromRoot(each));
    return listed.matching({ names, paths, message: violation?.message ?? "" }).filter((waiver) => !hasExpired(waiver));
  }

  #fromRoot(file: string): string {
    const { waivers, cwd } = this.context.options;
    const path = this.#paths.get(file) ?? pathFrom(waivers?.root ?? "", file, cwd);
    this.#paths.set(file, path);
    return path;
  }
}

/** Otherwise its values come from several files, and a waiver of one file must not take in the others. */
function isInOneFile({ format, rendered }: Document): boolean {
  return format !== "combined" && rendered?.placesOf === undefined;
}
