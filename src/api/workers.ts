import { lazyDependency, packagePath } from "../assets.js";
import type { UnusedByRuleSet } from "../check/idle.js";
import { addRecord, type RunRecord } from "../check/record.js";
import { type Unused, unusedByAll } from "../model/unused.js";
import { batchCount, checkBatches, type Progress, type SharedFiles, type ThreadResults } from "./batches.js";
import type { Checker } from "./load.js";
import { type PackedOrigin, packOrigin } from "./packed-origin.js";

const threads = lazyDependency<typeof import("node:worker_threads")>("node:worker_threads");
const os = lazyDependency<typeof import("node:os")>("node:os");

/** A worker takes time to start. On two cores, a second thread saves time from about twice this many manifests. */
const FILES_FOR_A_WORKER = 3500;
const MOST_THREADS = 8;

export interface WorkerTask {
  origin: PackedOrigin;
  shared: SharedFiles;
}

/**
 * Checks files one by one on up to `jobs` threads, this one included. Batches are added to `record` in order,
 * so the result is the same for any number of threads.
 */
export async function checkOnThreads(
  checker: Checker,
  { files, options }: Omit<SharedFiles, "claimed">,
  record: RunRecord,
  { jobs = threadsFor(files), ...progress }: Progress & { jobs?: number | undefined },
): Promise<UnusedByRuleSet> {
  const shared = { files, options, claimed: new Int32Array(new SharedArrayBuffer(4)) };
  const count = Math.min(jobs, batchCount(files)) - 1;
  const task = count > 0 ? { origin: packOrigin(checker.origin), shared } : undefined;
  const workers = task ? Array.from({ length: count }, () => startWorker(task)) : [];
  const finished: ThreadResults[] = [];
  try {
    finished.push(await checkBatches(checker, shared, progress));
    // A worker that is still starting when the batches run out is not waited for.
    const pending = new Set(workers.map(({ results }) => results));
    while (finished.reduce((sum, { records }) => sum + records.size, 0) < batchCount(files)) {
      const done = await Promise.race([...pending].map(async (results) => ({ results, value: await results })));
      pending.delete(done.results);
      finished.push(done.value);
    }
  } finally {
    for (const worker of workers) worker.stop();
  }
  const batches = finished.flatMap(({ records }) => [...records]).sort(([a], [b]) => a - b);
  for (const [, part] of batches) addRecord(record, part);
  return checker.ruleSets.map((ruleSet, i) => ({
    ruleSet,
    unused: unusedByAll(finished.map(({ unused }) => unused[i] as Unused)),
  }));
}

function threadsFor(files: readonly string[]): number {
  const worthwhile = Math.floor(files.length / FILES_FOR_A_WORKER);
  return worthwhile < 2 ? 1 : Math.min(worthwhile, os().availableParallelism(), MOST_THREADS);
}

function startWorker(workerData: WorkerTask): { results: Promise<ThreadResults>; stop(): void } {
  const worker = new (threads().Worker)(packagePath("dist", "worker.cjs"), { workerData, execArgv: [] });
  const results = new Promise<ThreadResults>((resolve, reject) => {
    worker.once("message", resolve).once("error", reject);
    worker.once("exit", () => reject(new Error("a worker ended without its results")));
  });
  // Nothing awaits the results of a worker that claimed no batch.
  results.catch(() => {});
  return { results, stop: () => void worker.terminate() };
}
