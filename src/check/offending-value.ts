import type { Owner, PlacedClue } from "../domains/domain.js";
import { domainOf, ownerOf } from "../domains/domains.js";
import type { Clue } from "../engine/clues.js";
import type { Origin } from "../model/document.js";
import { startsWith } from "../model/path.js";
import { type Path, valueAt } from "../model/value.js";
import { isQuotable, LIKELY, suspicion } from "./suspicion.js";

interface Candidate extends PlacedClue {
  owner: Owner | undefined;
}

/** The value at fault in one derivation of a finding. */
export interface Offender extends Origin, Pick<Clue, "alternatives"> {
  /** The other values of its resource that the conditions held on, any of which might be the fault instead. */
  rivals: Origin[];
}

/** A message that lists thousands of resources says what is wrong with them near its start. */
const MOST_WORDS = 2000;

/**
 * Picks, from all that a rule read on its way to a finding, the value at fault: the most suspect one that a condition
 * tested, within the resource that the message is about. With nothing to go on, it is that resource.
 */
export function offendingValue(
  clues: readonly Clue[],
  wholeMessage: string,
  originOf: (path: Path) => Origin | undefined,
): Offender | undefined {
  const message = wholeMessage.slice(0, MOST_WORDS);
  const candidates: Candidate[] = [];
  for (const { path: read, use, passed, followed, alternatives } of clues) {
    const origin = originOf(read);
    if (origin === undefined) continue;
    const { document, path } = origin;
    candidates.push({ document, path, use, passed, followed, alternatives, owner: ownerOf(document, path) });
  }
  const ownMethod = candidates[0] && domainOf(candidates[0].document)?.offendingValue;
  if (ownMethod) {
    const chosen = ownMethod(candidates);
    return chosen && offenderOf(chosen, []);
  }
  // A search through the resources for one that is missing says nothing of those that it passed.
  const direct = candidates.filter(({ followed, use }) => !followed || use === "tested");
  const resource = resourceInQuestion(direct, message);
  if (resource === undefined) return undefined;
  const root = resource.owner?.root ?? [];
  const inResource = candidates.filter(
    ({ document, owner }) => document === resource.document && samePath(owner?.root ?? [], root),
  );
  const tested = inResource.filter(({ use }) => use !== "carried");
  const carried = inResource.filter(({ use }) => use === "carried");
  const searchesOthers = direct
    .slice(direct.indexOf(tested.find((candidate) => direct.includes(candidate)) ?? resource))
    .some((candidate) => candidate.use === "searched" && isAnother(candidate, resource));
  const words = wordsOf(message, resource, carried);
  const isLeaf = ({ path }: Candidate): boolean =>
    !tested.some((deeper) => !deeper.followed && deeper.path.length > path.length && startsWith(deeper.path, path));
  const scored = tested.filter(isLeaf).map((candidate) => ({
    candidate,
    score: suspicion({
      field: candidate.path.slice(root.length),
      value: valueAt(candidate.document.value, candidate.path),
      searched: candidate.use === "searched",
      passed: candidate.passed === true,
      carried: carried.some(({ path }) => samePath(path, candidate.path)),
      words,
      searchesOthers,
    }),
  }));
  const highest = Math.max(1, ...scored.map(({ score }) => score));
  // Rules tend to narrow first and test last.
  const suspect = scored.findLast(({ score }) => score === highest)?.candidate;
  // When only a guard was tested, the fault is in what the message was made from.
  const isGuard = suspect?.use === "tested" && highest < LIKELY;
  const best = (isGuard && carried.findLast(({ path }) => isQuotable(path.slice(root.length)))) || suspect;
  const rivals = scored.filter(
    ({ candidate, score }) => score >= LIKELY && candidate !== best && candidate.use === "tested",
  );
  return offenderOf(
    best ?? { document: resource.document, path: root, alternatives: resource.alternatives },
    rivals.map(({ candidate }) => candidate),
  );
}

function offenderOf({ document, path, alternatives }: Omit<PlacedClue, "use">, rivals: Origin[]): Offender {
  return { document, path, alternatives, rivals };
}

/** The message in lower case, without the names in it: a value that merely equals a name is not mentioned. */
function wordsOf(message: string, { owner }: Candidate, carried: readonly Candidate[]): string {
  const names = carried
    .filter(({ path }) => path.at(-1) === "name")
    .map(({ document, path }) => valueAt(document.value, path));
  return [owner?.name, ...names]
    .reduce<string>(
      (words, name) => (typeof name === "string" && name.length > 2 ? words.replace(name, "") : words),
      message,
    )
    .toLowerCase();
}

/** Whether a clue leads to another resource, or to a list of them. */
function isAnother({ document, path, owner }: Candidate, resource: Candidate): boolean {
  const root = resource.owner?.root ?? [];
  if (document !== resource.document) return true;
  return !startsWith(path, root) && (Boolean(owner?.root.length) || Array.isArray(valueAt(document.value, path)));
}

/** Of the resources that a rule read, the first that its message names or is built from. */
function resourceInQuestion(candidates: Candidate[], message: string): Candidate | undefined {
  const owned = candidates.filter(({ owner }) => owner !== undefined);
  const deepest = Math.max(...owned.map(({ owner }) => (owner?.root.length ? 1 : 0)));
  // An item of a List is a better answer than the List.
  const pool = owned.length === 0 ? candidates : owned.filter(({ owner }) => (owner?.root.length ?? 0) >= deepest);
  const mentionAt = ({ owner }: Candidate): number => (owner?.attribute ? mentionOf(owner.name, message) : -1);
  const named = pool.filter((candidate) => mentionAt(candidate) >= 0).sort((a, b) => mentionAt(a) - mentionAt(b));
  const reachesInside = ({ path, owner }: Candidate): boolean => path.length > (owner?.root.length ?? 0);
  return (
    named[0] ??
    pool.find((candidate) => candidate.use === "carried" && reachesInside(candidate)) ??
    pool.find(({ use }) => use === "tested") ??
    pool[0]
  );
}

/** Where a message has a resource's address as a whole, and not as part of a longer one. */
function mentionOf(address: string, message: string): number {
  for (let at = message.indexOf(address); at >= 0; at = message.indexOf(address, at + 1)) {
    if (!/[\w.-]/.test(message[at - 1] ?? "") && !/[\w[-]/.test(message[at + address.length] ?? "")) return at;
  }
  return -1;
}

function samePath(a: Path, b: Path): boolean {
  return a.length === b.length && startsWith(a, b);
}
