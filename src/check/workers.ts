import { lazyDependency, packagePath } from "../assets.js";
import type { Notice } from "../model/notice.js";
import { batchCount, checkBatches, type Share, type SharedFiles } from "./batches.js";
import type { ClosingNotices } from "./idle.js";
import { addOutcome, type Outcome } from "./inputs.js";
import type { Checker, LoadOptions } from "./load.js";

const threads = lazyDependency<typeof import("node:worker_threads")>("node:worker_threads");
const os = lazyDependency<typeof import("node:os")>("node:os");

/** A worker starts cold. On two cores, a second thread pays from about twice this many manifests. */
const FILES_FOR_A_WORKER = 3500;
const MOST_THREADS = 8;

export interface WorkerTask {
  load: LoadOptions;
  shared: SharedFiles;
}

/**
 * Checks files one by one on up to `jobs` threads, this one included. Batches are added to `outcome` in order,
 * so the result is the same for any number of threads. Gives the rule sets' closing notices.
 */
export async function checkOnThreads(
  checker: Checker,
  { files, options }: Omit<SharedFiles, "claimed">,
  outcome: Outcome,
  { jobs = threadsFor(files), onProgress }: { jobs?: number | undefined; onProgress(files: number): void },
): Promise<ClosingNotices> {
  const shared = { files, options, claimed: new Int32Array(new SharedArrayBuffer(4)) };
  const count = Math.min(jobs, batchCount(files)) - 1;
  const workers = Array.from({ length: Math.max(count, 0) }, () => startWorker(checker.options, shared));
  const shares: Share[] = [];
  try {
    shares.push(checkBatches(checker, shared, onProgress));
    // A worker that is still starting when the batches run out is not waited for.
    const pending = new Set(workers.map(({ share }) => share));
    while (shares.reduce((sum, { outcomes }) => sum + outcomes.size, 0) < batchCount(files)) {
      const done = await Promise.race([...pending].map(async (share) => ({ share, value: await share })));
      pending.delete(done.share);
      shares.push(done.value);
    }
  } finally {
    for (const worker of workers) worker.stop();
  }
  const batches = shares.flatMap(({ outcomes }) => [...outcomes]).sort(([a], [b]) => a - b);
  for (const [, part] of batches) addOutcome(outcome, part);
  return checker.ruleSets.map((ruleSet, i) => ({
    ruleSet,
    notices: commonTo(shares.map(({ closing }) => closing[i] ?? [])),
  }));
}

/** A rule went unused only if every thread says so. */
function commonTo([first = [], ...others]: Notice[][]): Notice[] {
  const keys = others.map((notices) => new Set(notices.map((notice) => JSON.stringify(notice))));
  return first.filter((notice) => keys.every((given) => given.has(JSON.stringify(notice))));
}

function threadsFor(files: readonly string[]): number {
  const worthwhile = Math.floor(files.length / FILES_FOR_A_WORKER);
  return worthwhile < 2 ? 1 : Math.min(worthwhile, os().availableParallelism(), MOST_THREADS);
}

function startWorker(load: LoadOptions, shared: SharedFiles): { share: Promise<Share>; stop(): void } {
  const workerData: WorkerTask = { load: { ...load, env: load.env && { ...load.env } }, shared };
  const worker = new (threads().Worker)(packagePath("dist", "worker.cjs"), { workerData, execArgv: [] });
  const share = new Promise<Share>((resolve, reject) => {
    worker.once("message", resolve).once("error", reject);
    worker.once("exit", () => reject(new Error("a worker ended without its results")));
  });
  // Nothing awaits the share of a worker that claimed no batch.
  share.catch(() => {});
  return { share, stop: () => void worker.terminate() };
}
