import { isAbsolute, relative } from "node:path";
import type { SourceFolder, SourceLocation } from "../domains/domain.js";
import { domainOf, generatorOf, ownerOf } from "../domains/domains.js";
import type { Clue } from "../engine/clues.js";
import { withSlashes } from "../input/walk.js";
import type { Document, Origin } from "../model/document.js";
import type { Finding, Location } from "../model/finding.js";
import type { Path } from "../model/value.js";
import { type Offender, offendingValue } from "./offending-value.js";
import type { RenderedFinding } from "./rendered-findings.js";
import type { Violation } from "./rule-set.js";

/** What a rule set was given, and where its parts come from. */
export interface PolicyInput {
  document: Document;
  origin(path: Path): Origin | undefined;
}

/** A value that a violation is about. It need not exist. */
export interface Place extends Origin, Partial<Pick<Offender, "rivals">> {
  /** What the rule read through helpers, negations and comprehensions, where one result may hide many. Absent if unknown. */
  indirect?: Origin[] | undefined;
}

export function inputOf(document: Document): PolicyInput {
  return { document, origin: (path) => ({ document, path }) };
}

/** A finding that says only what its rule said about its place. */
export function unlocated(violation: Violation, input: PolicyInput, options: SourceFolder): Finding {
  const { location, path, derivations, definitions, rerun, ...finding } = violation;
  return Object.assign(finding, { location: statedLocation(violation, input, options) });
}

export function statedLocation({ location }: Violation, { document }: PolicyInput, { cwd }: SourceFolder): Location {
  const file =
    location?.file && isAbsolute(location.file) ? withSlashes(relative(cwd ?? "", location.file)) : location?.file;
  return { file: file ?? document.file, line: location?.line };
}

/** A finding with its line, column and resource. */
export function located(violation: Violation, input: PolicyInput, options: SourceFolder): Finding {
  const finding: RenderedFinding = unlocated(violation, input, options);
  const places = placesOf(violation, input);
  const [origin] = places;
  if (origin === undefined) return finding;
  const owner = ownerOf(origin.document, origin.path);
  if (owner && !finding.resource) {
    const names = new Set(places.map(({ document, path }) => ownerOf(document, path)?.name ?? owner.name));
    const others = [...names].slice(1);
    finding.resource = { name: owner.name, group: owner.group };
    if (others.length > 0) finding.resource.others = others;
  }
  const { downloaded, callers, ...location } = locationOf(violation, origin, input, options);
  finding.location = location;
  if (origin.document.rendered) finding.rendered = origin.document.rendered;
  if (downloaded) finding.explanation ??= [`in the downloaded ${downloaded.file}:${downloaded.line}`];
  return finding;
}

/** Where a violation is reported for one of its places. What the rule itself said comes first. */
export function locationOf(
  violation: Violation,
  origin: Origin,
  input: PolicyInput,
  options: SourceFolder,
): SourceLocation {
  const [said, stated] = [violation.location, statedLocation(violation, input, options)];
  if (said?.line !== undefined) return said.file ? stated : { ...stated, file: origin.document.file };
  return !said?.file || stated.file === origin.document.file ? writtenAt(origin, options) : stated;
}

export function writtenAt({ document, path }: Origin, options: SourceFolder): SourceLocation {
  const [place, ...callers] = document.rendered?.placesOf?.(path) ?? [];
  if (place) return { ...place, callers };
  const owner = ownerOf(document, path);
  const generator = generatorOf(document);
  const written = owner
    ? generator?.sourceOf(document, owner, options)
    : generator?.sourceOfSetting(document, path, options);
  return written ?? { file: document.file, ...document.locate(path.length === 0 ? (owner?.root ?? path) : path) };
}

/** One place for each way in which the rule's own body held, and with `all` for each way in which its helpers did. */
export function placesOf({ derivations, path, message }: Violation, input: PolicyInput, { all = false } = {}): Place[] {
  const offendersOf = (clues: readonly Clue[]): Place[] => {
    const offender = offendingValue(clues, message, input.origin);
    if (offender === undefined) return [];
    const { document, path, rivals, alternatives } = offender;
    if (!all) return [{ document, path }];
    const indirect = clues
      .filter(({ direct }) => !direct)
      .map((clue) => input.origin(clue.path) ?? { document: input.document, path: [] });
    return [{ document, path, rivals, indirect }, ...(alternatives?.().flatMap(offendersOf) ?? [])];
  };
  const traced: Place[] = [];
  for (const clues of derivations?.() ?? []) for (const place of offendersOf(clues)) traced.push(place);
  const given = input.origin(path ?? []);
  const places = traced.length > 0 ? traced : given ? [given] : [];
  return places.map((place) =>
    ownerOf(place.document, place.path) ? place : (namedResource(place.document, message) ?? place),
  );
}

function namedResource(document: Document, message: string): Origin | undefined {
  const path = domainOf(document)?.resourceInMessage?.(document, message);
  return path && { document, path };
}
