// Runs in a worker, because a policy's request blocks the thread that evaluates it.
import { once } from "node:events";
import http from "node:http";
import https from "node:https";
import { text } from "node:stream/consumers";
import { parentPort, workerData } from "node:worker_threads";

const visits = new Map();

async function answer(request, response) {
  const { pathname, searchParams } = new URL(request.url, "http://127.0.0.1");
  const visit = (visits.get(request.url) ?? 0) + 1;
  visits.set(request.url, visit);
  if (pathname === "/silent") return;
  if (pathname === "/flaky" && visit === 1) return request.socket.destroy();
  if (pathname === "/redirect") return response.writeHead(302, { Location: searchParams.get("to") }).end();
  if (pathname === "/yaml") return response.writeHead(200, { "Content-Type": "application/yaml" }).end("replicas: 2\n");
  const { method, headers } = request;
  const client = request.socket.getPeerCertificate?.().subject?.CN;
  response.writeHead(200, { "Content-Type": "application/json", "X-Twice": ["a", "b"] });
  response.end(JSON.stringify({ method, headers, body: await text(request), visit, client }));
}

const plain = http.createServer(answer).listen(0, "127.0.0.1");
const secure = https.createServer({ ...workerData, requestCert: true, rejectUnauthorized: false }, answer);
await Promise.all([once(plain, "listening"), once(secure.listen(0, "127.0.0.1"), "listening")]);
parentPort.postMessage({ plain: plain.address().port, secure: secure.address().port });
