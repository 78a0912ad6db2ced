import { request as httpRequest, type IncomingHttpHeaders, type IncomingMessage, STATUS_CODES } from "node:http";
import { request as httpsRequest } from "node:https";
import { Readable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { PolicycheckError, PolicyError } from "../model/errors.js";
import { connectionTo } from "./connection.js";
import { DEFAULT_TIMEOUT, LIMITS, type Transfer } from "./transfer.js";

export interface Request {
  method?: string;
  headers?: Record<string, string>;
  /** The Authorization header, which only the origin of the first URL gets. */
  authorization?: string | undefined;
  body?: Buffer;
  /** The body holds a credential, so no redirect to another origin is followed. */
  isSecret?: boolean;
  /** The largest body to accept. */
  mostBytes?: number;
}

export interface Response {
  /** Where the redirects ended. */
  url: URL;
  status: number;
  headers: IncomingHttpHeaders;
  body: Buffer;
}

const MOST_REDIRECTS = 10;
const MOST_TRIES = 4;
const FIRST_PAUSE = 250;
const LONGEST_PAUSE = 60_000;
const MOST_ERROR_BYTES = 1024 * 1024;
const PASSING_STATUSES = [408, 429, 500, 502, 503, 504];
const PASSING_ERRORS = ["ECONNRESET", "EPIPE", "ETIMEDOUT", "EAI_AGAIN"];

/** Sends a request, follows its redirects, and tries again after a fault that may pass. */
export async function send(first: URL, request: Request, transfer: Transfer): Promise<Response> {
  let url = first;
  for (let redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
    const authorization = url.origin === first.origin ? request.authorization : undefined;
    const response = await sendUntilAnswered(url, { ...request, authorization }, transfer);
    const { location } = response.headers;
    if (![301, 302, 303, 307, 308].includes(response.status) || !location) return response;
    url = nextUrl(location, url);
    if (request.isSecret && url.origin !== first.origin)
      throw new PolicyError(`${first.host} redirects the login to ${url.host}, which gets no credentials`);
  }
  throw new PolicyError(`${first.host} redirects more than ${MOST_REDIRECTS} times`);
}

/** Where a server points to. It may not lead from TLS to plain text. */
export function nextUrl(location: string, from: URL): URL {
  const url = URL.canParse(location, from.href) ? new URL(location, from) : undefined;
  if (url?.protocol === "https:" || url?.protocol === from.protocol) return url;
  throw new PolicyError(`${from.host} points to an address that is not https`);
}

export function statusText({ url, status }: Response): string {
  return `${url.host} answers ${status} ${STATUS_CODES[status] ?? ""}`.trim();
}

async function sendUntilAnswered(url: URL, request: Request, transfer: Transfer): Promise<Response> {
  for (let tries = 1; ; tries++) {
    let pause = FIRST_PAUSE * 2 ** (tries - 1);
    try {
      const response = await sendOnce(url, request, transfer);
      if (tries === MOST_TRIES || !PASSING_STATUSES.includes(response.status)) return response;
      const asked = response.headers["retry-after"] ?? "";
      pause = Math.max(pause, (/^\d+$/.test(asked) ? Number(asked) * 1000 : Date.parse(asked) - Date.now()) || 0);
      if (pause > LONGEST_PAUSE) return response;
    } catch (error) {
      if (error instanceof PolicycheckError || transfer.signal?.aborted) throw error;
      const { code = "" } = error as NodeJS.ErrnoException;
      if (tries === MOST_TRIES || !PASSING_ERRORS.includes(code)) throw connectionError(error as Error, url);
    }
    transfer.onProgress?.(`trying again (${tries + 1} of ${MOST_TRIES})`);
    await sleep(pause, undefined, { signal: transfer.signal });
  }
}

async function sendOnce(url: URL, request: Request, transfer: Transfer): Promise<Response> {
  const { method = "GET", authorization, body, mostBytes = LIMITS.bytes } = request;
  const { timeout = DEFAULT_TIMEOUT } = transfer;
  const ending = new AbortController();
  const end = (): void => ending.abort(transfer.signal?.reason);
  const silence = Object.assign(new Error(`it sent nothing for ${timeout / 1000} s`), { code: "ETIMEDOUT" });
  // A socket's own time-out would not cover the wait for a name or for a proxy.
  const timer = timeout > 0 ? setTimeout(() => ending.abort(silence), timeout) : undefined;
  transfer.signal?.throwIfAborted();
  transfer.signal?.addEventListener("abort", end);
  try {
    const headers = {
      "user-agent": "policycheck",
      ...request.headers,
      ...(authorization && { authorization }),
      ...(method !== "GET" && method !== "HEAD" && { "content-length": body?.length ?? 0 }),
    };
    const options = { method, headers, signal: ending.signal, ...connectionTo(url, transfer.env, ending.signal) };
    const incoming = await new Promise<IncomingMessage>((resolve, reject) => {
      const outgoing = (url.protocol === "https:" ? httpsRequest : httpRequest)(url, options, resolve);
      Readable.from(piecesOf(body, () => timer?.refresh())).pipe(outgoing.on("error", reject));
    });
    const status = incoming.statusCode ?? 0;
    const limit = status < 300 ? mostBytes : MOST_ERROR_BYTES;
    const total = method === "HEAD" ? 0 : Number(incoming.headers["content-length"] ?? 0);
    const chunks: Buffer[] = [];
    let size = 0;
    for await (const chunk of incoming as AsyncIterable<Buffer>) {
      timer?.refresh();
      size += chunk.length;
      if (Math.max(size, total) > limit)
        throw new PolicyError(`${url.host} sends more than the limit of ${sizeText(limit)}`);
      chunks.push(chunk);
      transfer.onProgress?.(total ? `${sizeText(size)} of ${sizeText(total)}` : sizeText(size));
    }
    return { url, status, headers: incoming.headers, body: Buffer.concat(chunks) };
  } catch (error) {
    throw ending.signal.aborted ? ending.signal.reason : error;
  } finally {
    clearTimeout(timer);
    transfer.signal?.removeEventListener("abort", end);
  }
}

/** An upload goes in pieces, so that a slow one is not taken for a silent server. */
function* piecesOf(body: Buffer = Buffer.alloc(0), onPiece: () => void): Generator<Buffer> {
  const size = 16 * 1024;
  for (let at = 0; at < body.length; at += size) {
    onPiece();
    yield body.subarray(at, at + size);
  }
}

function sizeText(bytes: number): string {
  return bytes < 2 ** 20 ? `${Math.ceil(bytes / 1024)} KB` : `${Number((bytes / 2 ** 20).toFixed(1))} MB`;
}

function connectionError({ code = "", message }: NodeJS.ErrnoException, { host }: URL): PolicyError {
  if (code === "EPROTO") return new PolicyError(`${host} does not speak TLS; for such a registry, pass --tls=false`);
  if (/CERT|SIGNATURE/.test(code))
    return new PolicyError(`${host} is not trusted (${message}); SSL_CERT_FILE names more authorities to trust`);
  if (code === "ECONNRESET") return new PolicyError(`the connection to ${host} was cut`);
  return new PolicyError(`the connection to ${host} failed: ${message || code}`);
}
