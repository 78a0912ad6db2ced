import { once } from "node:events";
import { join } from "node:path";
import { Worker } from "node:worker_threads";
import { type EvaluateOptions, loadPolicy } from "policycheck";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { folder } from "../support/command.js";
import { selfSigned } from "./support/certificate.js";
import { answerTo } from "./support/query.js";

const serverIdentity = selfSigned("policy.test");
const clientIdentity = selfSigned("client.test");
const allowNet = ["127.0.0.1"];
let server: Worker;
let plain: string;
let secure: string;

beforeAll(async () => {
  server = new Worker(new URL("support/loopback-server.mjs", import.meta.url), { workerData: serverIdentity });
  const [ports] = await once(server, "message");
  [plain, secure] = [`http://127.0.0.1:${ports.plain}`, `https://127.0.0.1:${ports.secure}`];
});
afterAll(() => server.terminate());

const send = (request: object, options: EvaluateOptions = { allowNet }) =>
  answerTo("http.send(input)", { input: { method: "get", ...request }, ...options });

describe("http.send", () => {
  test("sends a request and decodes the response", async () => {
    const request = { method: "post", url: `${plain}/echo`, body: { b: 1, a: "é" }, headers: { "x-team": "infra" } };
    expect(await send(request)).toMatchObject({
      status: "200 OK",
      status_code: 200,
      headers: { "content-type": ["application/json"], "x-twice": ["a", "b"] },
      body: { method: "POST", body: '{"a":"é","b":1}', headers: { "x-team": "infra", "content-length": "16" } },
    });
    expect(await send({ url: `${plain}/yaml` })).toMatchObject({ body: { replicas: 2 }, raw_body: "replicas: 2\n" });
  });

  test("asks once in an evaluation, and again in the next", async () => {
    const options = { input: { method: "get", url: `${plain}/count` }, allowNet };
    const query = "[http.send(input).body.visit, http.send(input).body.visit]";
    expect([await answerTo(query, options), await answerTo(query, options)]).toEqual([
      [1, 1],
      [2, 2],
    ]);
  });

  test("refuses a host that is not allowed, without contacting it, whatever raise_error says", async () => {
    const url = `${plain}/refused`;
    await expect(send({ url }, {})).rejects.toThrow(/http.send may not reach "127.0.0.1".*--allow-net/);
    await expect(send({ url, raise_error: false }, { allowNet: ["localhost"] })).rejects.toThrow("--allow-net");
    expect(await send({ url })).toMatchObject({ body: { visit: 1 } });
  });

  test("follows redirects only when asked, and only to allowed hosts", async () => {
    const url = `${plain}/redirect?to=/echo`;
    expect(await send({ url })).toMatchObject({ status_code: 302 });
    expect(await send({ url, enable_redirect: true })).toMatchObject({ status_code: 200 });
    const elsewhere = `${plain}/redirect?to=${plain.replace("127.0.0.1", "localhost")}/echo`;
    await expect(send({ url: elsewhere, enable_redirect: true })).rejects.toThrow(/"localhost".*--allow-net/);
  });

  test("refuses a Unix socket", async () => {
    const url = `${plain.replace("http", "unix")}/echo?socket=${join(folder(), "absent.sock")}`;
    await expect(send({ url })).rejects.toThrow("Unix socket");
  });

  test("needs no permission when mocked", async () => {
    const query = 'http.send(input) with http.send as {"status_code": 204}';
    expect(await answerTo(query, { input: { method: "get", url: plain } })).toEqual({ status_code: 204 });
  });

  test("is undefined after a failure, or describes it with raise_error off", async () => {
    const request = { url: `${plain}/silent`, timeout: "50ms" };
    expect(await send(request)).toBeUndefined();
    const error = { code: "eval_http_send_network_error" };
    expect(await send({ ...request, raise_error: false })).toMatchObject({ status_code: 0, error });
    await expect(send(request, { allowNet, showBuiltinErrors: true })).rejects.toThrow("request timed out");
  });

  test("cannot outlast the evaluation's time limit", async () => {
    await expect(send({ url: `${plain}/silent`, timeout: 0 }, { allowNet, timeout: 500 })).rejects.toThrow(
      "time limit",
    );
  });

  test("retries with the same body", async () => {
    const request = { method: "put", url: `${plain}/flaky`, raw_body: "again", max_retry_attempts: 1 };
    expect(await send(request)).toMatchObject({ body: { visit: 2, body: "again" } });
  });
});

describe("http.send over TLS", () => {
  const trusting = { tls_ca_cert: serverIdentity.cert, tls_server_name: "policy.test" };
  const statusOf = async (request: object) =>
    ((await send({ url: secure, raise_error: false, ...request })) as { status_code: number }).status_code;

  test("verifies the authority and the name, unless told not to", async () => {
    expect(await statusOf(trusting)).toBe(200);
    expect(await statusOf({ ...trusting, tls_use_system_certs: true })).toBe(200);
    expect(await statusOf({ tls_server_name: "policy.test" })).toBe(0);
    expect(await statusOf({ ...trusting, tls_ca_cert: clientIdentity.cert })).toBe(0);
    expect(await statusOf({ ...trusting, tls_server_name: "other.test" })).toBe(0);
    expect(await statusOf({ tls_insecure_skip_verify: true })).toBe(200);
  });

  test("reads certificates and keys from files and the environment", async () => {
    const files = folder({ "ca.pem": serverIdentity.cert });
    const request = {
      url: secure,
      tls_server_name: "policy.test",
      tls_ca_cert_file: join(files, "ca.pem"),
      tls_client_cert_env_variable: "CERT",
      tls_client_key_env_variable: "KEY",
    };
    const env = { CERT: clientIdentity.cert, KEY: clientIdentity.key };
    expect(await send(request, { allowNet, env })).toMatchObject({ body: { client: "client.test" } });
  });

  test.each([
    [{ tls_client_cert: clientIdentity.cert }, "one tls_client_key option"],
    [{ tls_ca_cert_env_variable: "UNSET" }, "tls_ca_cert_env_variable (UNSET) holds no PEM data"],
    [{ tls_ca_cert_file: "absent.pem" }, "absent.pem"],
    [{ tls_ca_cert: 1 }, "tls_ca_cert must be a string"],
  ])("does not ignore an option that it cannot honour (%#)", async (request, message) => {
    await expect(statusOf(request)).rejects.toThrow(message);
  });
});

test("net.lookup_ip_addr answers only for allowed hosts", async () => {
  const query = 'sort(net.lookup_ip_addr("127.0.0.1"))';
  expect(await answerTo(query, { allowNet })).toEqual(["127.0.0.1"]);
  await expect(answerTo(query)).rejects.toThrow(/net.lookup_ip_addr may not reach.*--allow-net/);
});

test("a waiver's retest sends no request, so a finding that needs one stands", async () => {
  const rule = `package main
deny contains "database.a is public" if http.send({"method": "get", "url": input.url}).body.visit
`;
  const waivers = [{ rule: "main.deny", resource: "database.a", reason: "r" }];
  const policy = await loadPolicy({ modules: { "p.rego": rule }, allowNet, waivers });
  const url = `${plain}/retest`;
  const report = policy.checkValue({ url, resource_changes: [{ address: "database.a", type: "database" }] });
  expect(report.results[0].findings.map(({ level }) => level)).toEqual(["failure"]);
  expect(report.notices).toEqual([expect.stringContaining("could not be run without what is waived")]);
  expect(await send({ url })).toMatchObject({ body: { visit: 2 } });
});
