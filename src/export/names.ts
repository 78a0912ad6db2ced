import { groupBy } from "../model/collections.js";
import { sha256 } from "../sha256.js";
import type { ExportedRule } from "./rules.js";

/** Kubernetes allows 63 characters, also for the kind of a list of constraints, which ends in `List`. */
const LONGEST_KIND = 63 - "List".length;
const LONGEST_NAME = 63;
const HASH_LENGTH = 8;

/**
 * A kind for each template. Kubernetes knows a template by its kind in lower case, and one that shares that with another
 * would replace it. A kind depends on the other templates only when it would clash.
 */
export function templateKinds(templates: readonly ExportedRule[], prefix: string): string[] {
  const plain = (text: string): string => prefix + pascalCase(text);
  const hashed = (text: string, identity: string): string =>
    plain(text).slice(0, LONGEST_KIND - HASH_LENGTH) + sha256(identity).slice(0, HASH_LENGTH);
  // The kind `XList` is also the kind of a list of `X`.
  const fitted = (text: string): string =>
    plain(text).length > LONGEST_KIND || /list$/i.test(plain(text)) || /[^ -~]/.test(text)
      ? hashed(text, text)
      : plain(text);
  let kinds = templates.map(({ id }) => fitted(id));
  const fallbacks: ((rule: ExportedRule) => string)[] = [
    ({ id, path }) => fitted(id.endsWith(`${path.at(-1)}`) ? id : `${id} ${path.at(-1)}`),
    ({ id, path, level }) => hashed(id, JSON.stringify([id, path, level])),
    // Two entries of a configuration may give one rule different data.
    ({ id, level, libs }) => hashed(id, JSON.stringify([id, level, libs])),
  ];
  for (const fallback of fallbacks) {
    const sharing = groupBy(kinds, (kind) => kind.toLowerCase());
    kinds = kinds.map((kind, i) =>
      sharing.get(kind.toLowerCase())?.length === 1 ? kind : fallback(templates[i] as ExportedRule),
    );
  }
  return kinds;
}

/** A denial shows the constraint's name, so that is the rule's id as nearly as Kubernetes allows. */
export function constraintName(id: string): string {
  return wordsOf(id).join("-").toLowerCase().slice(0, LONGEST_NAME).replace(/-$/, "") || "rule";
}

function pascalCase(text: string): string {
  return wordsOf(text)
    .map((word) => word.charAt(0).toUpperCase() + word.slice(1))
    .join("");
}

function wordsOf(text: string): string[] {
  return text.match(/[A-Za-z0-9]+/g) ?? [];
}
