// This is the entry point of the threads that workers.ts starts.

import { parentPort, workerData } from "node:worker_threads";
import { fromWire } from "../engine/wire.js";
import type { JsonObject } from "../model/value.js";
import { checkBatches } from "./batches.js";
import { checkerFrom } from "./load.js";
import type { WorkerTask } from "./workers.js";

const { origin, values, shared } = workerData as WorkerTask;
const [data, extras] = [fromWire(values.data) as JsonObject, fromWire(values.extras) as JsonObject];
const checker = checkerFrom({ ...origin, sources: { ...origin.sources, data }, extras });
void checkBatches(checker, shared).then((results) => parentPort?.postMessage(results));
