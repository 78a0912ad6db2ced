// A worker thread's entry point: see workers.ts.
import { parentPort, workerData } from "node:worker_threads";
import { checkBatches } from "./batches.js";
import { loadChecker } from "./load.js";
import type { WorkerTask } from "./workers.js";

const { load, shared } = workerData as WorkerTask;
parentPort?.postMessage(checkBatches(loadChecker(load), shared));
