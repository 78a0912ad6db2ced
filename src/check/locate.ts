import { dirname, isAbsolute, relative } from "node:path";
import type { Origin } from "../input/combine.js";
import { TerraformSource } from "../input/terraform-source.js";
import { withSlashes } from "../input/walk.js";
import type { Document } from "../model/document.js";
import type { Finding, Location } from "../model/finding.js";
import { isObject, type Json, type Path, valueAt } from "../model/value.js";
import { offendingValue } from "./offending-value.js";
import { type Owner, ownerOf } from "./resource.js";
import type { Violation } from "./rule-set.js";

/** What a rule set was given, and where its parts come from. */
export interface Subject {
  document: Document;
  origin(path: Path): Origin | undefined;
}

export interface LocateOptions {
  cwd?: string | undefined;
  /** The folder of a plan's root module. By default the one that the plan is in. */
  source?: string | undefined;
}

export function subjectOf(document: Document): Subject {
  return { document, origin: (path) => ({ document, path }) };
}

/** A finding that says only what its rule said about its place. */
export function unlocated(violation: Violation, { document }: Subject, { cwd }: LocateOptions): Finding {
  const { location, path, derivations, ...finding } = violation;
  const file =
    location?.file && isAbsolute(location.file) ? withSlashes(relative(cwd ?? "", location.file)) : location?.file;
  return { ...finding, location: { file: file ?? document.file, line: location?.line } };
}

/** A finding with its line, column and resource. */
export function located(violation: Violation, subject: Subject, options: LocateOptions): Finding {
  const finding = unlocated(violation, subject, options);
  const places = placesOf(violation, subject);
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

const terraformSources = new WeakMap<Document, TerraformSource>();

export function terraformSourceOf(plan: Document, { cwd, source }: LocateOptions): TerraformSource {
  const files = terraformSources.get(plan) ?? new TerraformSource(source ?? dirname(plan.file), cwd);
  terraformSources.set(plan, files);
  return files;
}

function locationOf({ document, path }: Origin, owner: Owner | undefined, options: LocateOptions): Location {
  if (owner?.attribute) {
    const written = terraformSourceOf(document, options).locate(document, owner.name, owner.attribute);
    if (written) return { file: written.file, line: written.line, column: written.column };
  }
  return { file: document.file, ...document.locate(path.length === 0 ? (owner?.root ?? path) : path) };
}

function placesOf({ derivations, path, message }: Violation, subject: Subject): Origin[] {
  const traced = (derivations?.() ?? []).flatMap((clues) => offendingValue(clues, message, subject.origin) ?? []);
  const given = subject.origin(path ?? []);
  const places = traced.length > 0 ? traced : given ? [given] : [];
  return places.map((place) =>
    ownerOf(place.document, place.path) ? place : (namedResource(place.document, message) ?? place),
  );
}

const addressIndexes = new WeakMap<Document, Map<string, number>>();

/** The last resort for a plan: the first resource whose address is in the message. */
function namedResource(document: Document, message: string): Origin | undefined {
  const changes = valueAt(document.value, ["resource_changes"]);
  if (!Array.isArray(changes)) return undefined;
  const addressOf = (change: Json): string => (isObject(change) ? String(change.address) : "");
  const indexes = addressIndexes.get(document) ?? new Map(changes.map((change, i) => [addressOf(change), i]));
  addressIndexes.set(document, indexes);
  const words = message.match(/[\w-]+(?:\.[\w-]+|\[(?:\d+|"[^"]*")\])+/g) ?? [];
  const index = words.map((word) => indexes.get(word)).find((found) => found !== undefined);
  return index === undefined ? undefined : { document, path: ["resource_changes", index] };
}
