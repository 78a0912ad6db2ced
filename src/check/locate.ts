import { isAbsolute, relative } from "node:path";
import type { Owner, SourceFolder } from "../domains/domain.js";
import { domainOf, generatorOf, ownerOf } from "../domains/domains.js";
import { withSlashes } from "../input/walk.js";
import type { Document, Origin } from "../model/document.js";
import type { Finding, Location } from "../model/finding.js";
import type { Path } from "../model/value.js";
import { offendingValue } from "./offending-value.js";
import type { Violation } from "./rule-set.js";

/** What a rule set was given, and where its parts come from. */
export interface PolicyInput {
  document: Document;
  origin(path: Path): Origin | undefined;
}

export function inputOf(document: Document): PolicyInput {
  return { document, origin: (path) => ({ document, path }) };
}

/** A finding that says only what its rule said about its place. */
export function unlocated(violation: Violation, { document }: PolicyInput, { cwd }: SourceFolder): Finding {
  const { location, path, derivations, ...finding } = violation;
  const file =
    location?.file && isAbsolute(location.file) ? withSlashes(relative(cwd ?? "", location.file)) : location?.file;
  return { ...finding, location: { file: file ?? document.file, line: location?.line } };
}

/** A finding with its line, column and resource. */
export function located(violation: Violation, input: PolicyInput, options: SourceFolder): Finding {
  const finding = unlocated(violation, input, options);
  const places = placesOf(violation, input);
  const [origin] = places;
  if (origin === undefined) return finding;
  const owner = ownerOf(origin.document, origin.path);
  if (owner && !finding.resource) {
    const names = new Set(places.map(({ document, path }) => ownerOf(document, path)?.name ?? owner.name));
    const others = [...names].slice(1);
    finding.resource = { name: owner.name, group: owner.group, ...(others.length > 0 && { others }) };
  }
  const said = violation.location;
  if (said?.line !== undefined) finding.location.file = said.file ? finding.location.file : origin.document.file;
  else if (!said?.file || finding.location.file === origin.document.file)
    finding.location = locationOf(origin, owner, options);
  return finding;
}

function locationOf({ document, path }: Origin, owner: Owner | undefined, options: SourceFolder): Location {
  const written = owner && generatorOf(document)?.sourceOf(document, owner, options);
  if (written) return written;
  return { file: document.file, ...document.locate(path.length === 0 ? (owner?.root ?? path) : path) };
}

function placesOf({ derivations, path, message }: Violation, input: PolicyInput): Origin[] {
  const traced = (derivations?.() ?? []).flatMap((clues) => offendingValue(clues, message, input.origin) ?? []);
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
