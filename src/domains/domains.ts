import type { Document, InputFile } from "../model/document.js";
import type { Path } from "../model/value.js";
import { azure } from "./azure/domain.js";
import { compose } from "./compose/domain.js";
import { dockerfile } from "./dockerfile/domain.js";
import type { Domain, GeneratedDocuments, Infrastructure, Owner, Packages } from "./domain.js";
import { kubernetes } from "./kubernetes/domain.js";
import { terraform } from "./terraform/domain.js";

/** A document belongs to the first of these that recognises it. */
export const DOMAINS: readonly Domain[] = [dockerfile, terraform, azure, kubernetes, compose];

export function domainOf(document: Document): Domain | undefined {
  return DOMAINS.find((domain) => domain.recognises(document));
}

export function ownerOf(document: Document, path: Path): Owner | undefined {
  return domainOf(document)?.resourceAt(document, path);
}

/** How to get from a generated document to its source files. Undefined for a document that a person wrote. */
export function generatorOf(document: Document): GeneratedDocuments | undefined {
  return DOMAINS.find(({ generated }) => generated?.includes(document))?.generated;
}

/** A parsed file as it is checked: wrappers are opened, and a file that is known to be incomplete is refused. */
export function openFile(file: InputFile): InputFile {
  return DOMAINS.reduce((opened, { open }) => open?.(opened) ?? opened, file);
}

export function infrastructureIn(document: Document): Infrastructure | undefined {
  return DOMAINS.map((domain) => domain.identify(document)).find(Boolean) ?? infrastructureAt(document.file);
}

export function infrastructureAt(path: string): Infrastructure | undefined {
  return DOMAINS.map(({ identifyFile }) => identifyFile?.(path)).find(Boolean);
}

/** The kind of package that an absolute archive is, if it holds infrastructure. */
export function packagesWith(archive: string): Packages | undefined {
  return DOMAINS.find(({ packages }) => packages?.includes(archive))?.packages;
}
