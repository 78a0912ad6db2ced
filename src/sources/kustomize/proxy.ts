import type { AddressInfo, Socket } from "node:net";
import { lazyDependency } from "../../assets.js";
import type { Environment } from "../../policy/options.js";

const net = lazyDependency<typeof import("node:net")>("node:net");
const tls = lazyDependency<typeof import("node:tls")>("node:tls");
const querystring = lazyDependency<typeof import("node:querystring")>("node:querystring");

export interface HostProxy {
  address: string;
  close(): void;
}

/** Starts an HTTP proxy on the loopback address that reaches only allowed hosts, through the user's own proxy if any. */
export async function startProxy(allows: (host: string) => boolean, env: Environment): Promise<HostProxy> {
  const clients = new Set<Socket>();
  const server = net().createServer((client) => {
    clients.add(client.on("error", () => {}));
    client.once("data", (bytes) => {
      const head = bytes.toString("latin1");
      const target = targetOf(head);
      if (target && allows(target.hostname)) return relay(client, head, target, usersProxy(target, env));
      answer(client, "403 Forbidden");
    });
  });
  await new Promise<void>((resolve, reject) => server.once("error", reject).listen(0, "127.0.0.1", resolve));
  return {
    address: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    close() {
      server.close();
      for (const client of clients) client.destroy();
    },
  };
}

/** A client asks a proxy for `CONNECT host:port` to speak HTTPS, and otherwise for a whole URL. */
function targetOf(head: string): URL | undefined {
  const [method, address] = head.split(" ", 2);
  return urlOf(method === "CONNECT" ? `https://${address}` : address);
}

function urlOf(text: string | undefined): URL | undefined {
  return text && URL.canParse(text) ? new URL(text) : undefined;
}

function answer(client: Socket, status: string): void {
  client.end(`HTTP/1.1 ${status}\r\nContent-Length: 0\r\n\r\n`);
}

function relay(client: Socket, head: string, target: URL, proxy: URL | undefined): void {
  const isTunnel = head.startsWith("CONNECT ");
  // A client that kept the connection could ask for another host on it.
  const headers = [...(isTunnel ? [] : ["Connection: close"]), ...loginFor(proxy)];
  const { hostname, port, protocol } = proxy ?? target;
  client.pause();
  const place = { host: hostname.replace(/[[\]]/g, ""), port: Number(port || (protocol === "https:" ? 443 : 80)) };
  const server = proxy?.protocol === "https:" ? tls().connect(place) : net().connect(place);
  server.on("connect", () => {
    if (isTunnel && !proxy) client.write("HTTP/1.1 200 OK\r\n\r\n");
    else server.write(head.replace("\r\n", ["", ...headers, ""].join("\r\n")), "latin1");
    client.pipe(server).pipe(client);
  });
  server.on("error", () => answer(client, "502 Bad Gateway"));
  client.on("close", () => server.destroy());
}

function usersProxy({ protocol, hostname }: URL, env: Environment): URL | undefined {
  const setting = (name: string): string => env[name.toUpperCase()] || env[name] || "";
  const isExempt = (domain: string): boolean =>
    domain === "*" || `.${hostname}`.endsWith(`.${domain.toLowerCase().replace(/^\*?\./, "")}`);
  const written = setting(`${protocol.slice(0, -1)}_proxy`);
  const exempt = setting("no_proxy").split(/[\s,]+/);
  if (written === "" || exempt.some(isExempt)) return undefined;
  return urlOf(written.includes("://") ? written : `http://${written}`);
}

function loginFor(proxy: URL | undefined): string[] {
  if (!proxy?.username) return [];
  const login = querystring().unescape(`${proxy.username}:${proxy.password}`);
  return [`Proxy-Authorization: Basic ${Buffer.from(login).toString("base64")}`];
}
