import type { RequestOptions } from "node:https";
import type { MessagePort } from "node:worker_threads";

export type NetworkJob =
  { lookup: string } | { request: RequestOptions; body: string /** In milliseconds; 0 for none. */; timeout: number };

/** Bodies are base64. */
export type NetworkReply =
  | { addresses: string[] }
  | { status: number; reason: string; headers: string[]; body: string }
  | { error: string; timedOut?: boolean };

interface Envelope {
  job: NetworkJob;
  port: MessagePort;
  done: Int32Array;
}

/** Runs in a worker from its own source text, so it can use nothing outside itself but `load`. */
export function serveNetworkJobs(load: NodeJS.Require): void {
  const { parentPort } = load("node:worker_threads") as typeof import("node:worker_threads");
  parentPort?.on("message", async ({ job, port, done }: Envelope) => {
    const reply = await new Promise<NetworkReply>((resolve, reject) => {
      if ("lookup" in job) {
        const dns = load("node:dns/promises") as typeof import("node:dns/promises");
        dns
          .lookup(job.lookup, { all: true })
          .then((found) => resolve({ addresses: found.map((one) => one.address) }), reject);
        return;
      }
      const client = load(
        job.request.protocol === "https:" ? "node:https" : "node:http",
      ) as typeof import("node:https");
      const signal = job.timeout > 0 ? AbortSignal.timeout(job.timeout) : undefined;
      signal?.addEventListener("abort", () => resolve({ error: "request timed out", timedOut: true }));
      const request = client.request({ ...job.request, agent: false, signal }, (response) => {
        const chunks: Buffer[] = [];
        response.on("data", (chunk: Buffer) => chunks.push(chunk)).on("error", reject);
        response.on("end", () => {
          const { statusCode = 0, statusMessage = "", rawHeaders } = response;
          const body = Buffer.concat(chunks).toString("base64");
          resolve({ status: statusCode, reason: statusMessage, headers: rawHeaders, body });
        });
      });
      request.on("error", reject).end(Buffer.from(job.body, "base64"));
    }).catch((error: NodeJS.ErrnoException) => ({ error: error.message || String(error.code) }));
    port.postMessage(reply);
    Atomics.store(done, 0, 1);
    Atomics.notify(done, 0);
  });
}
