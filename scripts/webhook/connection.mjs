import { connect } from "node:tls";

/**
 * One kept-alive HTTPS connection that posts one body at a time. Node's HTTP client takes about as much CPU as the
 * server that it would be measuring, on the same cores.
 */
export class Connection {
  #socket;
  #received = Buffer.alloc(0);
  #pending;

  /**
   * @param {URL} url
   * @param {Buffer} ca
   */
  constructor(url, ca) {
    this.url = url;
    this.ca = ca;
  }

  /**
   * @param {Buffer} body
   * @returns {Promise<string>} the body of a 200 reply
   */
  post(body) {
    const { pathname, host } = this.url;
    const head = `POST ${pathname} HTTP/1.1\r\nhost: ${host}\r\ncontent-type: application/json\r\ncontent-length: ${body.length}\r\n\r\n`;
    this.#socket ??= this.#open();
    return new Promise((resolve, reject) => {
      this.#pending = { resolve, reject };
      this.#socket.write(Buffer.concat([Buffer.from(head), body]));
    });
  }

  close() {
    this.#socket?.removeAllListeners("close").destroy();
    this.#socket = undefined;
  }

  #open() {
    const socket = connect({ host: this.url.hostname, port: Number(this.url.port), ca: this.ca }).setNoDelay();
    socket.setTimeout(60_000, () => socket.destroy(new Error("no answer within a minute")));
    socket.on("error", (error) => this.#pending.reject(error));
    socket.on("close", () => this.#pending.reject(new Error("the server closed the connection")));
    return socket.on("data", (chunk) => this.#read(chunk));
  }

  #read(/** @type {Buffer} */ chunk) {
    const bytes = this.#received.length > 0 ? Buffer.concat([this.#received, chunk]) : chunk;
    const start = bytes.indexOf("\r\n\r\n") + 4;
    const head = bytes.toString("latin1", 0, start).toLowerCase();
    const body = start < 4 ? undefined : wholeBody(head, bytes.subarray(start));
    this.#received = body ? Buffer.alloc(0) : bytes;
    if (!body) return;
    if (head.includes("connection: close")) this.close();
    if (head.startsWith("http/1.1 200")) this.#pending.resolve(body.toString());
    else this.#pending.reject(new Error(head.split("\r")[0]));
  }
}

/** Undefined until all of the body has come. */
function wholeBody(/** @type {string} */ head, /** @type {Buffer} */ bytes) {
  const length = /content-length: (\d+)/.exec(head)?.[1];
  if (length !== undefined) return bytes.length < Number(length) ? undefined : bytes;
  if (bytes.toString("latin1", bytes.length - 7) !== "\r\n0\r\n\r\n") return undefined;
  const chunks = [];
  for (let at = 0; at < bytes.length; ) {
    const start = bytes.indexOf("\r\n", at) + 2;
    const end = start + Number.parseInt(bytes.toString("latin1", at, start), 16);
    chunks.push(bytes.subarray(start, end));
    at = end + 2;
  }
  return Buffer.concat(chunks);
}
