import type { Clue } from "../engine/tracer.js";
import type { Origin } from "../input/combine.js";
import { startsWith } from "../model/path.js";
import { type Path, valueAt } from "../model/value.js";
import { type Owner, ownerOf } from "./resource.js";
import { suspicion } from "./suspicion.js";

interface Candidate extends Origin {
  use: Clue["use"];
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
  if (candidates[0]?.document.format === "dockerfile") return offendingInstruction(candidates);
  const subject = subjectOf(candidates, message);
  if (subject === undefined) return undefined;
  const root = subject.owner?.root ?? [];
  const tested = candidates.filter(
    ({ document, owner, use }) =>
      use !== "carried" && document === subject.document && samePath(owner?.root ?? [], root),
  );
  const searchesOthers = candidates
    .slice(candidates.indexOf(tested[0] ?? subject))
    .some((candidate) => candidate.use === "searched" && isAnother(candidate, subject));
  const words = message.replace(subject.owner?.name ?? "", "").toLowerCase();
  let best: Origin = { document: subject.document, path: root };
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
function isAnother({ document, path, owner }: Candidate, subject: Candidate): boolean {
  const root = subject.owner?.root ?? [];
  if (document !== subject.document) return true;
  return !startsWith(path, root) && (Boolean(owner?.root.length) || Array.isArray(valueAt(document.value, path)));
}

/** Of the resources that a rule read, the first that its message names or is built from. */
function subjectOf(candidates: Candidate[], message: string): Candidate | undefined {
  const owned = candidates.filter(({ owner }) => owner !== undefined);
  const deepest = Math.max(...owned.map(({ owner }) => (owner?.root.length ? 1 : 0)));
  // An item of a List is a better subject than the List.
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

/** Where a message has a Terraform address as a whole, and not as part of a longer one. */
function mentionOf(address: string, message: string): number {
  for (let at = message.indexOf(address); at >= 0; at = message.indexOf(address, at + 1)) {
    if (!/[\w.-]/.test(message[at - 1] ?? "") && !/[\w[-]/.test(message[at + address.length] ?? "")) return at;
  }
  return -1;
}

/** Every part of an instruction is on or near its first line, so what matters is which instruction. */
function offendingInstruction(candidates: Candidate[]): Origin | undefined {
  const inInstruction = candidates.filter(({ path }) => path.length > 0);
  const tested = inInstruction.filter(({ use }) => use === "tested");
  const isOperand = ({ path }: Candidate): boolean => path.length > 1 && !/^(Cmd|Stage|SubCmd)$/.test(String(path[1]));
  const subject =
    inInstruction.find((candidate) => candidate.use === "carried" && isOperand(candidate)) ??
    tested.findLast(isOperand) ??
    tested.at(-1) ??
    inInstruction[0];
  if (subject === undefined) return undefined;
  const sameInstruction = ({ document, path }: Candidate): boolean =>
    document === subject.document && path[0] === subject.path[0];
  return (
    tested.findLast((candidate) => sameInstruction(candidate) && isOperand(candidate)) ?? {
      ...subject,
      path: subject.path.slice(0, 1),
    }
  );
}

function samePath(a: Path, b: Path): boolean {
  return a.length === b.length && startsWith(a, b);
}
