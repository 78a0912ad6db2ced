// This is the entry point of the threads that workers.ts starts.

import { parentPort, workerData } from "node:worker_threads";
import { checkBatches } from "./batches.js";
import { unpackChecker } from "./packed-origin.js";
import type { WorkerTask } from "./workers.js";

const { origin, shared } = workerData as WorkerTask;
void checkBatches(unpackChecker(origin), shared).then((results) => parentPort?.postMessage(results));
