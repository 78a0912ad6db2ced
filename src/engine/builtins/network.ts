import type { Worker } from "node:worker_threads";
import { lazyDependency } from "../../assets.js";
import { EvaluationError } from "../../model/errors.js";
import { setOf } from "../../model/order.js";
import type { Builtin, Host } from "./builtin.js";
import { oncePerEvaluation } from "./environment.js";
import { type NetworkJob, type NetworkReply, serveNetworkJobs } from "./network-worker.js";

const loadThreads = lazyDependency<typeof import("node:worker_threads")>("node:worker_threads");

/** How long past a job's own timeout the worker may stay silent, in milliseconds. */
const GRACE = 60_000;

let worker: Worker | undefined;

/** Wasm cannot wait for a promise, so a worker does the job while this thread blocks. */
export function runNetworkJob(job: NetworkJob): NetworkReply {
  const { MessageChannel, receiveMessageOnPort, Worker } = loadThreads();
  worker ??= new Worker(`(${serveNetworkJobs})(require)`, { eval: true, execArgv: [] });
  worker.unref();
  const { port1, port2 } = new MessageChannel();
  const done = new Int32Array(new SharedArrayBuffer(4));
  worker.postMessage({ job, port: port2, done }, [port2]);
  Atomics.wait(done, 0, 0, "lookup" in job ? GRACE : (job.timeout || Infinity) + GRACE);
  const reply = receiveMessageOnPort(port1);
  port1.close();
  if (reply === undefined) throw new EvaluationError("a policy's network call got no answer, not even an error");
  return reply.message as NetworkReply;
}

export function assertAllowed(builtin: string, hostname: string, { allowNet = [] }: Host): void {
  const canonical = (name: string): string => name.toLowerCase().replace(/^\[(.*)\]$/, "$1");
  if (allowNet.some((allowed) => canonical(allowed) === canonical(hostname))) return;
  throw new EvaluationError(
    `${builtin} may not reach ${JSON.stringify(hostname)}: name the host with --allow-net, or mock the call using \`with\``,
  );
}

export const lookupIpAddress: Builtin = oncePerEvaluation("net.lookup_ip_addr", ([name], context) => {
  if (typeof name !== "string" || name === "") return undefined;
  assertAllowed("net.lookup_ip_addr", name, context.host);
  const reply = runNetworkJob({ lookup: name });
  return "addresses" in reply ? setOf(reply.addresses) : undefined;
});
