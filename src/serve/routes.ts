import type { IncomingMessage, RequestListener, ServerResponse } from "node:http";
import type { Answer } from "./answer.js";
import type { Metrics, Refusal } from "./metrics.js";

const MIB = 2 ** 20;
/** The API server takes objects of 3 MiB. A review holds two, and JSON is longer than protobuf. */
const MOST_BODY_BYTES = 16 * MIB;
/** The bodies of all unanswered requests together. */
const MOST_HELD_BYTES = 256 * MIB;
/** The share of the API server's own time limit after which an answer may no longer reach it. */
const USABLE_SHARE = 0.9;

export interface RouteOptions {
  review(body: Uint8Array, patience: number | undefined): Promise<Answer>;
  /** Why the server should get no requests, if there is a reason. */
  unready(): string | undefined;
  /** Why this client may not send reviews, if there is a reason. */
  stranger(request: IncomingMessage): string | undefined;
  isDraining(): boolean;
  log(line: string): void;
  metrics: Metrics;
}

export function routes(options: RouteOptions): RequestListener {
  const { metrics } = options;
  let held = 0;

  function reply(response: ServerResponse, status: number, body: string, type?: string): void {
    const text = type ? body : `${body}\n`;
    // A client that keeps its connection would keep sending to a server that is about to end.
    if (options.isDraining()) response.setHeader("connection", "close");
    const headers = { "content-type": type ?? "text/plain; charset=utf-8", "content-length": Buffer.byteLength(text) };
    response.writeHead(status, headers).end(text);
  }

  function refuse(response: ServerResponse, status: number, reason: Refusal, text: string): void {
    metrics.refused(reason);
    reply(response, status, text);
  }

  function validate(request: IncomingMessage, response: ServerResponse, query: string): void {
    const arrived = performance.now();
    const stranger = options.stranger(request);
    const refuseSize = (): void => refuse(response, 413, "too_large", `the body is over ${MOST_BODY_BYTES / MIB} MiB`);
    if (stranger) refuse(response, 403, "unauthorized", stranger);
    else if (Number(request.headers["content-length"]) > MOST_BODY_BYTES) refuseSize();
    let chunks: Buffer[] = [];
    let size = 0;
    const release = (): void => {
      held -= size;
      [chunks, size] = [[], 0];
    };
    request.on("error", release);
    // The rest of a refused body is read and dropped, so that the client gets to see the refusal.
    request.on("data", (chunk: Buffer) => {
      if (response.headersSent) return;
      chunks.push(chunk);
      size += chunk.length;
      held += chunk.length;
      if (size > MOST_BODY_BYTES) refuseSize();
      else if (held > MOST_HELD_BYTES) refuse(response, 503, "busy", "too much is waiting to be checked; try again");
      if (response.headersSent) release();
    });
    request.on("end", async () => {
      if (response.headersSent) return;
      const whole = Buffer.concat(chunks.splice(0));
      const { status, body, decision } = await options.review(whole, patienceIn(query));
      release();
      if (!decision) return refuse(response, status, "malformed", body);
      reply(response, status, body, "application/json");
      metrics.decided(decision, (performance.now() - arrived) / 1000);
      options.log(decision.logLine);
    });
  }

  const pages: Readonly<Record<string, (response: ServerResponse) => unknown>> = {
    "/healthz": (response) => reply(response, 200, "ok"),
    "/readyz"(response) {
      const reason = options.isDraining() ? "the server is shutting down" : options.unready();
      reply(response, reason ? 503 : 200, reason ?? "ok");
    },
    "/metrics": async (response) =>
      reply(response, 200, await metrics.registry.metrics(), metrics.registry.contentType),
  };

  return (request, response) => {
    const [path = "", query = ""] = (request.url ?? "").split("?");
    const methods = path === "/validate" ? ["POST"] : Object.hasOwn(pages, path) ? ["GET", "HEAD"] : undefined;
    if (methods === undefined) reply(response, 404, `the paths are /validate, ${Object.keys(pages).join(", ")}`);
    else if (!methods.includes(request.method ?? ""))
      reply(response.setHeader("allow", methods.join(", ")), 405, `${path} takes ${methods[0]}`);
    else if (path === "/validate") validate(request, response, query);
    else pages[path]?.(response);
  };
}

/** The API server says in whole seconds how long it will wait, as in `?timeout=10s`. */
function patienceIn(query: string): number | undefined {
  const seconds = /(?:^|&)timeout=([1-9]\d{0,3})s(?:&|$)/.exec(query)?.[1];
  return seconds === undefined ? undefined : Number(seconds) * 1000 * USABLE_SHARE;
}
