import { checkGroup, type InputOptions } from "../check/group.js";
import { finishRuleSets } from "../check/idle.js";
import { emptyRecord, type RunRecord } from "../check/record.js";
import { readForRules } from "../check/triage.js";
import type { ReadOptions } from "../input/read.js";
import type { Unused } from "../model/unused.js";
import type { Json } from "../model/value.js";
import type { Checker } from "./load.js";

/** A batch is small enough that threads finish together, and large enough that claiming one costs nothing. */
const BATCH_SIZE = 32;

/** Files that threads check between them, each claiming the next batch when it is free. */
export interface SharedFiles {
  files: readonly string[];
  options: InputOptions & Pick<ReadOptions, "parser" | "protoFileDirs">;
  /** The number of batches claimed so far. */
  claimed: Int32Array;
}

export interface ThreadResults {
  /** What became of each batch that the thread claimed, by batch number. */
  records: Map<number, RunRecord>;
  /** What each rule set left unused, in the checker's order. */
  unused: Unused[];
}

export interface Progress {
  onProgress?: ((files: number) => void) | undefined;
  signal?: AbortSignal | undefined;
}

export function batchCount(files: readonly string[]): number {
  return Math.ceil(files.length / BATCH_SIZE);
}

export async function checkBatches(
  checker: Checker,
  { files, options, claimed }: SharedFiles,
  { onProgress, signal }: Progress = {},
): Promise<ThreadResults> {
  const own = withReferenceData(options, checker);
  const records = new Map<number, RunRecord>();
  for (let batch = Atomics.add(claimed, 0, 1); batch < batchCount(files); batch = Atomics.add(claimed, 0, 1)) {
    const record = emptyRecord();
    for (const path of files.slice(batch * BATCH_SIZE, (batch + 1) * BATCH_SIZE)) {
      if (signal) await stopIfAborted(signal);
      const file = readForRules(path, checker.ruleSets, options, record);
      if (file) checkGroup(checker.ruleSets, [file], own, record);
    }
    records.set(batch, record);
    onProgress?.(Math.min((batch + 1) * BATCH_SIZE, files.length));
  }
  return { records, unused: finishRuleSets(checker.ruleSets).map(({ unused }) => unused) };
}

/** Checking never waits by itself, so this lets timers and other events run, one of which may abort the signal. */
export async function stopIfAborted(signal: AbortSignal): Promise<void> {
  await new Promise((resume) => setImmediate(resume));
  signal.throwIfAborted();
}

export function withReferenceData<Options extends InputOptions>(
  options: Options,
  { data, ruleSets }: Checker,
): Options {
  return {
    ...options,
    referenceData: [data, ...ruleSets.flatMap(({ referenceData }) => (referenceData ? [referenceData as Json[]] : []))],
  };
}
