import { once } from "node:events";
import { createServer as createPlainServer, type RequestListener, type Server } from "node:http";
import { createServer as createTlsServer, type Server as TlsServer } from "node:https";
import { type AddressInfo, Server as SocketServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { UsageError } from "../model/errors.js";
import type { Credentials } from "./tls.js";

/** Go's client keeps an idle connection for 90 seconds. If we closed it first, a request could cross the closing. */
const KEEP_ALIVE_MS = 120_000;
const LONGEST_UPLOAD_MS = 30_000;
/** At shutdown, an idle connection gets this long to bring a request that was already on its way. */
const LINGER_MS = 1000;
const BACKLOG = 4096;

export interface Address {
  /** Empty for every interface. */
  host: string;
  port: number;
}

/** The server's socket, from the first connection to the last. */
export class Listener {
  readonly #server: Server;
  readonly #scheme: string;

  constructor(handle: RequestListener, credentials: Credentials | undefined) {
    const limits = { keepAliveTimeout: KEEP_ALIVE_MS, requestTimeout: LONGEST_UPLOAD_MS, noDelay: true };
    // The kubelet and Prometheus have no client certificate, so only /validate insists on one.
    const clients = { requestCert: credentials?.context.ca !== undefined, rejectUnauthorized: false };
    this.#scheme = credentials ? "https" : "http";
    this.#server = credentials
      ? createTlsServer({ ...limits, ...clients, ...credentials.context }, handle)
      : createPlainServer(limits, handle);
  }

  /** Gives the URL, which has the chosen port when the address has port 0. */
  async listen({ host, port }: Address, onError: (error: Error) => void): Promise<string> {
    try {
      await once(this.#server.listen({ host: host || undefined, port, backlog: BACKLOG }), "listening");
    } catch (error) {
      throw new UsageError(`cannot listen on ${host}:${port}: ${(error as Error).message.replace(/^listen /, "")}`);
    }
    this.#server.on("error", onError);
    const bound = this.#server.address() as AddressInfo;
    return `${this.#scheme}://${bound.family === "IPv6" ? `[${bound.address}]` : bound.address}:${bound.port}`;
  }

  /** Connections that are open keep the certificate that they began with. */
  useCredentials({ context }: Credentials): void {
    (this.#server as TlsServer).setSecureContext(context);
  }

  /** Takes no new connections, and waits at most `patience` milliseconds for the open ones to be answered. */
  async close(patience: number): Promise<void> {
    // The HTTP server's own `close` would drop idle connections at once.
    const closed = new Promise((resolve) => SocketServer.prototype.close.call(this.#server, resolve));
    await Promise.race([closed, sleep(LINGER_MS, undefined, { ref: false })]);
    this.#server.closeIdleConnections();
    await Promise.race([closed, sleep(patience, undefined, { ref: false })]);
    this.#server.closeAllConnections();
  }
}
