import { lazyDependency } from "../assets.js";
import type { FileRecord } from "../check/account.js";
import { checkGroup, type InputOptions, needsAllFiles } from "../check/group.js";
import { addRecord, emptyRecord, type RunRecord } from "../check/record.js";
import type { RuleSet } from "../check/rule-set.js";
import { groupBy } from "../model/collections.js";
import type { InputFile } from "../model/document.js";
import { InputError } from "../model/errors.js";
import { checkErrorOf } from "../model/report.js";
import type { Rendering, Unit } from "../sources/rendering.js";
import { type Progress, stopIfAborted } from "./batches.js";
import type { AssignedUnit } from "./units.js";

const os = lazyDependency<typeof import("node:os")>("node:os");

const MOST_AT_ONCE = 4;

/** Reads those of the files that the rule sets may be for, and records what became of the others. */
export type ReadFiles = (paths: readonly string[], ruleSets: readonly RuleSet[]) => Promise<InputFile[]>;

interface UnitWork extends Pick<Progress, "signal"> {
  /** All the units' files, and any others that are to be checked together with them. */
  paths: readonly string[];
  ruleSets: readonly RuleSet[];
  read: ReadFiles;
}

/** What a unit gave, and the run's files that this stands for. */
interface Rendered extends AssignedUnit, Rendering {
  covers: readonly string[];
  failed?: boolean;
}

/** Each rule set gets a file either through the units that it sees or as it is written, never both. */
export async function checkUnits(
  units: readonly AssignedUnit[],
  { paths, ruleSets, read, signal }: UnitWork,
  options: InputOptions,
  record: RunRecord,
): Promise<void> {
  const inUnits = new Set(units.flatMap(({ unit }) => unit.files));
  const others = new Map<string, InputFile>();
  for (const path of paths.filter((each) => !inUnits.has(each)))
    for (const file of await read([path], ruleSets)) others.set(path, file);

  const seesUnits = (ruleSet: RuleSet): string => units.map((each) => Number(each.ruleSets.includes(ruleSet))).join("");
  const audiences = [...groupBy(ruleSets, seesUnits).values()].map((alike) => ({
    ruleSets: alike,
    covered: new Set<string>(),
    waiting: [] as Rendered[],
  }));
  for await (const rendered of renderAll(units, others, record)) {
    if (signal) await stopIfAborted(signal);
    for (const { ruleSets: own, covered, waiting } of audiences) {
      if (!rendered.ruleSets.includes(own[0] as RuleSet)) continue;
      for (const file of rendered.covers) covered.add(file);
      if (needsAllFiles(own, options)) waiting.push(rendered);
      else checkRendered(own, [rendered], [], options, record);
    }
  }
  for (const { ruleSets: own, covered, waiting } of audiences) {
    const uncovered = [...inUnits].filter((path) => !covered.has(path));
    const files = [...others.values(), ...(await read(uncovered, own))];
    if (needsAllFiles(own, options)) checkRendered(own, waiting, files, options, record);
    else for (const file of files) checkGroup(own, [file], options, record);
  }
}

/** Gives the units in order, while the next few are rendered. */
async function* renderAll(
  units: readonly AssignedUnit[],
  consulted: ReadonlyMap<string, InputFile>,
  record: RunRecord,
): AsyncGenerator<Rendered> {
  const start = ({ unit }: AssignedUnit): Promise<Rendering | { error: unknown }> =>
    unit.render((unit.consults ?? []).flatMap((path) => consulted.get(path) ?? [])).catch((error) => ({ error }));
  const ahead = Math.min(os().availableParallelism(), MOST_AT_ONCE);
  const started = units.slice(0, ahead).map(start);
  try {
    for (const [i, assigned] of units.entries()) {
      const outcome = await (started.shift() as ReturnType<typeof start>);
      started.push(...units.slice(i + ahead, i + ahead + 1).map(start));
      yield { ...assigned, ...settled(assigned.unit, outcome, record) };
    }
  } finally {
    // Each removes its temporary files as it ends.
    await Promise.all(started);
  }
}

function settled(
  unit: Unit,
  outcome: Rendering | { error: unknown },
  record: RunRecord,
): Omit<Rendered, keyof AssignedUnit> {
  if ("error" in outcome) {
    if (!(outcome.error instanceof InputError)) throw outcome.error;
    record.errors.push(checkErrorOf(outcome.error));
    return { files: [], covers: unit.files, failed: true };
  }
  addRecord(record, { ...emptyRecord(), notices: outcome.notices ?? [], unchecked: outcome.unchecked ?? [] });
  const leftOut = new Set(outcome.leftOut);
  return { ...outcome, covers: unit.files.filter((file) => !leftOut.has(file)) };
}

/** The account is of the files that the run found, so what became of a unit's documents is put down to its files. */
function checkRendered(
  ruleSets: readonly RuleSet[],
  units: readonly Rendered[],
  written: readonly InputFile[],
  options: InputOptions,
  record: RunRecord,
): void {
  const part = emptyRecord();
  // Findings are put under the files that they point to, whatever the format shows.
  const locate = units.some(({ files }) => files.length > 0) || options.locate;
  checkGroup(ruleSets, [...units.flatMap(({ files }) => files), ...written], { ...options, locate }, part);
  const accounted = units.flatMap((rendered) => recordsOf(rendered, part.files.splice(0, rendered.files.length)));
  addRecord(record, { ...part, files: [...accounted, ...part.files] });
}

function recordsOf(rendered: Rendered, records: readonly FileRecord[]): FileRecord[] {
  const { covers, failed, superseded, turnedOff = [] } = rendered;
  const state = {
    checked: superseded || records.some(({ checked }) => checked),
    failed: failed || records.some((each) => each.failed),
  };
  // A document that is under none of the run's files, as a whole module is, concerns all of them.
  const covered = new Set(covers);
  const entries = [...records.flatMap((each) => each.unmatched ?? []), ...turnedOff];
  const unmatched = groupBy(
    entries.flatMap((entry) =>
      covered.has(entry.file) ? entry : covers.map((file) => ({ ...entry, file, line: undefined })),
    ),
    ({ file }) => file,
  );
  return covers.map((file) => ({ file, ...state, unmatched: unmatched.get(file) }));
}
