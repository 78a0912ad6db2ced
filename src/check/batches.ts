import { openFile } from "../domains/domains.js";
import { type ReadOptions, readInput } from "../input/read.js";
import type { InputFile } from "../model/document.js";
import { PolicycheckError } from "../model/errors.js";
import type { Notice } from "../model/notice.js";
import { checkErrorOf } from "../model/report.js";
import type { Json } from "../model/value.js";
import { closingNotices } from "./idle.js";
import { checkInputs, emptyOutcome, type InputOptions, type Outcome } from "./inputs.js";
import type { Checker } from "./load.js";

/** Small enough that threads finish together, large enough that claiming one costs nothing. */
const BATCH_SIZE = 32;

/** Files that threads check between them, each claiming the next batch when it is free. */
export interface SharedFiles {
  files: readonly string[];
  options: InputOptions & Pick<ReadOptions, "parser">;
  /** The number of batches claimed so far. */
  claimed: Int32Array;
}

/** What one thread did. */
export interface Share {
  /** By batch number. */
  outcomes: Map<number, Outcome>;
  /** The closing notices of each rule set, in the checker's order. */
  closing: Notice[][];
}

export function batchCount(files: readonly string[]): number {
  return Math.ceil(files.length / BATCH_SIZE);
}

export function checkBatches(
  checker: Checker,
  { files, options, claimed }: SharedFiles,
  onBatch?: (files: number) => void,
): Share {
  const own = withConsulted(options, checker);
  const outcomes = new Map<number, Outcome>();
  for (let batch = Atomics.add(claimed, 0, 1); batch < batchCount(files); batch = Atomics.add(claimed, 0, 1)) {
    const outcome = emptyOutcome();
    for (const path of files.slice(batch * BATCH_SIZE, (batch + 1) * BATCH_SIZE)) {
      const file = readOrNote(path, options, outcome);
      if (file) checkInputs(checker.ruleSets, [file], own, outcome);
    }
    outcomes.set(batch, outcome);
    onBatch?.(Math.min((batch + 1) * BATCH_SIZE, files.length));
  }
  return { outcomes, closing: closingNotices(checker.ruleSets).map(({ notices }) => notices) };
}

export function withConsulted<Options extends InputOptions>(options: Options, { data, ruleSets }: Checker): Options {
  return {
    ...options,
    consulted: [data, ...ruleSets.flatMap(({ consulted }) => (consulted ? [consulted as Json[]] : []))],
  };
}

/** Notes a file that cannot be read as an error. */
export function readOrNote(path: string, options: ReadOptions, outcome: Outcome): InputFile | undefined {
  try {
    return openFile(readInput(path, options));
  } catch (error) {
    if (!(error instanceof PolicycheckError)) throw error;
    outcome.errors.push(checkErrorOf(error));
    return undefined;
  }
}
