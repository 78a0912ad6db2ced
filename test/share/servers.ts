import { execFileSync, spawn, spawnSync } from "node:child_process";
import { sign, X509Certificate } from "node:crypto";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer, type RequestListener } from "node:http";
import { createServer as createTlsServer } from "node:https";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { onTestFinished } from "vitest";
import { folder } from "../support/command.js";

export const [USER, PASSWORD] = ["ci", "correct-horse"];
export const BASIC = `Basic ${btoa(`${USER}:${PASSWORD}`)}`;
export const REFRESH_TOKEN = "battery-staple";
/** The registry takes only bcrypt. */
const HASHED_PASSWORD = "$2b$04$Yh7uqfRUzwDz.Ase75hn7utXY8VrnBoDE5WOQt4bnMdlWNwDY.PIi";

export interface Certificate {
  key: string;
  cert: string;
}

/** The paths of a new self-signed certificate for loopback and for policies.test. */
export function certificate(): Certificate {
  const [key, cert] = ["key.pem", "cert.pem"].map((name) => join(folder(), name));
  const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 1 -subj /CN=test".split(" ");
  const names = "subjectAltName=IP:127.0.0.1,DNS:policies.test";
  execFileSync("openssl", [...request, "-addext", names, "-keyout", key, "-out", cert], { stdio: "ignore" });
  return { key, cert };
}

/** A web server on loopback until the test ends. */
export async function serve(listener: RequestListener, tls?: Certificate) {
  const server = tls
    ? createTlsServer({ key: readFileSync(tls.key), cert: readFileSync(tls.cert) }, listener)
    : createServer(listener);
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.close();
    server.closeAllConnections();
  });
  const { port } = server.address() as AddressInfo;
  return { server, port, url: `${tls ? "https" : "http"}://127.0.0.1:${port}` };
}

/** Serves the record's files as they are at the time of each request. */
export function serveFiles(files: Record<string, string | Buffer>, tls?: Certificate) {
  return serve(({ url = "" }, response) => {
    const content = files[url.slice(1).split("?")[0]];
    response.writeHead(content === undefined ? 404 : 200).end(content);
  }, tls);
}

/** Serves the repositories in a folder through git's own server. */
export function serveGit(root: string, { withLogin = false } = {}) {
  return serve(async (request, response) => {
    const { url = "", method, headers } = request;
    if (withLogin && headers.authorization !== BASIC)
      return void response.writeHead(401, { "www-authenticate": 'Basic realm="git"' }).end();
    const [PATH_INFO, QUERY_STRING = ""] = url.split("?");
    const env = {
      ...{ PATH: process.env.PATH, GIT_PROJECT_ROOT: root, GIT_HTTP_EXPORT_ALL: "1", PATH_INFO, QUERY_STRING },
      ...{ REQUEST_METHOD: method, CONTENT_TYPE: headers["content-type"], GIT_PROTOCOL: `${headers["git-protocol"]}` },
    };
    const { stdout } = spawnSync("git", ["http-backend"], { env, input: await buffer(request) });
    const end = stdout.indexOf("\r\n\r\n");
    const lines = stdout.toString("latin1", 0, end).split("\r\n");
    const { Status = "200", ...others } = Object.fromEntries(lines.map((line) => line.split(": ")));
    response.writeHead(Number.parseInt(Status, 10), others).end(stdout.subarray(end + 4));
  });
}

/** Starts Docker's registry until the test ends, and gives its host and the folder that it stores in. */
export async function startRegistry({ login, tls }: { login?: "basic" | "token"; tls?: Certificate } = {}) {
  const storage = folder({ htpasswd: `${USER}:${HASHED_PASSWORD}\n` });
  const htpasswd = { realm: "registry", path: join(storage, "htpasswd") };
  const config = {
    version: "0.1",
    log: { accesslog: { disabled: true } },
    storage: { filesystem: { rootdirectory: storage } },
    http: { addr: "127.0.0.1:0", ...(tls && { tls: { certificate: tls.cert, key: tls.key } }) },
    ...(login && { auth: login === "basic" ? { htpasswd } : { token: await tokenService() } }),
  };
  const file = join(folder({ "config.yml": JSON.stringify(config) }), "config.yml");
  const registry = spawn("docker-registry", ["serve", file], { stdio: ["ignore", "ignore", "pipe"] });
  onTestFinished(() => void registry.kill());
  const host = await new Promise<string>((resolve, reject) => {
    let log = "";
    registry.on("error", reject).on("exit", () => reject(new Error(log)));
    registry.stderr.on("data", (text) => {
      log += text;
      const address = /listening on ([\d.]+:\d+)/.exec(log)?.[1];
      if (address) resolve(address);
    });
  });
  return { host, storage };
}

/** The registry has no token service of its own. This one grants any scope for the password or the refresh token. */
async function tokenService() {
  const { key, cert } = certificate();
  const encoded = (value: object): string => Buffer.from(JSON.stringify(value)).toString("base64url");
  const header = { typ: "JWT", alg: "ES256", x5c: [new X509Certificate(readFileSync(cert)).raw.toString("base64")] };
  const { url } = await serve(async (request, response) => {
    const fields = new URLSearchParams(request.url?.split("?")[1] ?? `${await buffer(request)}`);
    if (request.headers.authorization !== BASIC && fields.get("refresh_token") !== REFRESH_TOKEN)
      return void response.writeHead(401).end();
    const access = fields.getAll("scope").map((scope) => {
      const [type, name, actions] = scope.split(":");
      return { type, name, actions: actions.split(",") };
    });
    const claims = { iss: "test", aud: fields.get("service"), exp: Math.round(Date.now() / 1000) + 600, access };
    const signed = `${encoded(header)}.${encoded(claims)}`;
    const signature = sign("sha256", Buffer.from(signed), { key: readFileSync(key), dsaEncoding: "ieee-p1363" });
    const token = `${signed}.${signature.toString("base64url")}`;
    response.end(JSON.stringify(request.method === "POST" ? { access_token: token } : { token }));
  });
  return { realm: `${url}/token`, service: "registry", issuer: "test", rootcertbundle: cert };
}
