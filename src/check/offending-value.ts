import type { Owner, PlacedClue } from "../domains/domain.js";
import { domainOf, ownerOf } from "../domains/domains.js";
import type { Clue } from "../engine/tracer.js";
import type { Origin } from "../model/document.js";
import { startsWith } from "../model/path.js";
import { type Path, valueAt } from "../model/value.js";
import { suspicion } from "./suspicion.js";

interface Candidate extends PlacedClue {
  owner: Owner | undefined;
}

/**
 * Picks, from all that a rule read on its way to a finding, the value at fault: the most suspect one that a condition
 * tested, within the resource that the message is about. With nothing to go on, it is that resource.
 */
export function offendingValue(
  clues: readonly Clue[],
  message: string,
  originOf: (path: Path) => Origin | undefined,
): Origin | undefined {
  const candidates = clues.flatMap(({ path, use }): Candidate[] => {
    const origin = originOf(path);
    return origin ? [{ ...origin, use, owner: ownerOf(origin.document, origin.path) }] : [];
  });
  const ownMethod = candidates[0] && domainOf(candidates[0].document)?.offendingValue;
  if (ownMethod) return ownMethod(candidates);
  const resource = resourceInQuestion(candidates, message);
  if (resource === undefined) return undefined;
  const root = resource.owner?.root ?? [];
  const tested = candidates.filter(
    ({ document, owner, use }) =>
      use !== "carried" && document === resource.document && samePath(owner?.root ?? [], root),
  );
  const searchesOthers = candidates
    .slice(candidates.indexOf(tested[0] ?? resource))
    .some((candidate) => candidate.use === "searched" && isAnother(candidate, resource));
  const words = message.replace(resource.owner?.name ?? "", "").toLowerCase();
  let best: Origin = { document: resource.document, path: root };
  let bestScore = 0;
  for (const candidate of tested) {
    if (tested.some(({ path }) => path.length > candidate.path.length && startsWith(path, candidate.path))) continue;
    const score = suspicion({
      field: candidate.path.slice(root.length),
      value: valueAt(candidate.document.value, candidate.path),
      searched: candidate.use === "searched",
      carried: candidates.some(({ path, use }) => use === "carried" && samePath(path, candidate.path)),
      words,
      searchesOthers,
    });
    // Rules tend to narrow first and test last.
    if (score > 0 && score >= bestScore) [best, bestScore] = [candidate, score];
  }
  return best;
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
