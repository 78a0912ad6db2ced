import { once } from "node:events";
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { Agent } from "node:http";
import { join } from "node:path";
import { connect } from "node:tls";
import { describe, expect, test } from "vitest";
import { reviewOf } from "../../scripts/webhook/client.mjs";
import { makeCertificate, waitFor } from "../../scripts/webhook/processes.mjs";
import { folder, policycheck } from "../support/command.js";
import { denial, NO_PRIVILEGE, pod, projectVolume, type Server, SLOW, startServer, traffic } from "./support.js";

const NOTHING_WRONG = { wrong: [], errors: [] };
const POLICIES = { "policy/a.rego": NO_PRIVILEGE, "policy/slow.rego": SLOW };
const couldNot = (reason: string) => denial(expect.stringContaining(reason), 500);
const waitForMetric = (server: Server, series: string, value: number) =>
  waitFor(`${series} ${value}`, async () => (await server.metric(series)) === value);

// These tests need signals, symbolic links and ps.
describe.skipIf(process.platform === "win32")("the server", () => {
  test("loads a ConfigMap's new versions under load, and keeps the last good one", async () => {
    const cwd = folder();
    // The rule and its data agree only within one version, and any mix of two would admit a privileged Pod.
    const versionOf = (n: number) => ({
      [`rule-${n}.rego`]: `${NO_PRIVILEGE.replace("\tmsg :=", "\tdata.armed\n\tmsg :=")}\nwarn contains data.version\n`,
      "data.json": JSON.stringify({ armed: true, version: `version ${n}` }),
    });
    projectVolume(join(cwd, "volume"), versionOf(1));
    const server = await startServer(["-p", "volume", "-d", "volume", "--timeout=25s"], { cwd });
    const firstWorkers = server.workers();
    const version = async () => (await server.review(pod("web"))).warnings.join();
    const load = traffic(server);
    await load.more();
    expect(await version()).toBe("[main.warn] version 1");

    projectVolume(join(cwd, "volume"), versionOf(2));
    await waitFor("version 2", async () => (await version()) === "[main.warn] version 2");
    projectVolume(join(cwd, "volume"), { ...versionOf(3), "broken.rego": "package main\n\ndeny contains }\n" });
    await waitForMetric(server, 'policycheck_last_reload_successful{subject="policies"}', 0);
    expect(await server.metric('policycheck_reloads_total{subject="policies",result="failure"}')).toBe(1);
    expect(server.output.stderr).toContain("error: kept the last good policies: volume/broken.rego:3");
    projectVolume(join(cwd, "volume"), {});
    await waitForMetric(server, 'policycheck_reloads_total{subject="policies",result="failure"}', 2);
    expect([await version(), (await server.get("/readyz")).status]).toEqual(["[main.warn] version 2", 200]);

    projectVolume(join(cwd, "volume"), versionOf(1));
    await waitForMetric(server, 'policycheck_last_reload_successful{subject="policies"}', 1);
    expect(await version()).toBe("[main.warn] version 1");
    expect(await load.stop()).toMatchObject(NOTHING_WRONG);
    expect(await server.metric("policycheck_lost_workers_total")).toBe(0);
    await waitFor("the old workers' end", () => !server.workers().some((pid) => firstWorkers.includes(pid)));
  });

  test("loads a configuration that appears, and does not fall back on the defaults when files vanish", async () => {
    const cwd = folder(POLICIES);
    const server = await startServer(["--workers=1"], { cwd });
    const waivers = [{ rule: "no-privilege", resource: "Pod/shop/web", reason: "For now" }];
    writeFileSync(join(cwd, "policycheck.yaml"), JSON.stringify({ version: 1, waivers }));
    await waitFor("the waiver", async () => (await server.review(pod("web", { privileged: true }))).allowed);
    for (const [i, name] of ["policy", "policycheck.yaml"].entries()) {
      rmSync(join(cwd, name), { recursive: true });
      await waitForMetric(server, 'policycheck_reloads_total{subject="policies",result="failure"}', i + 1);
    }
    expect(server.output.stderr).toMatch(/the folder of policies is gone.*policycheck\.yaml: no such file/s);
    expect(await server.review(pod("db", { privileged: true }))).toEqual(denial("[no-privilege] app is privileged"));
  });

  test("loads a new bundle in a folder, and outlives a remote policy that was not pulled", async () => {
    const configOf = (policy: string) => JSON.stringify({ version: 1, policies: [{ policy }] });
    const cwd = folder({
      "source/a.rego": NO_PRIVILEGE,
      "bundles/README": "",
      "policycheck.yaml": configOf("bundles"),
    });
    const build = () => policycheck(["build", "-p", "source", "-o", "bundles/all.tar.gz"], { cwd });
    expect((await build()).status).toBe(0);
    const server = await startServer(["--workers=1"], { cwd });
    writeFileSync(join(cwd, "source/b.rego"), 'package main\n\nwarn contains "new" if input.kind == "Pod"\n');
    expect((await build()).status).toBe(0);
    await waitFor("the new bundle", async () => (await server.review(pod("web"))).warnings);

    writeFileSync(join(cwd, "policycheck.yaml"), configOf("oci://127.0.0.1:1/policies:v1"));
    await waitFor("the error", () => /kept the last good policies: .*policycheck pull/.test(server.output.stderr));
    expect(await server.review(pod("web"))).toEqual({ allowed: true, warnings: ["[main.warn] new"] });
  });

  test("answers every request rightly while its workers are killed", async () => {
    const server = await startServer(["--timeout=25s"], { cwd: folder(POLICIES) });
    const load = traffic(server);
    for (let kills = 1; kills <= 3; kills++) {
      await load.more();
      process.kill(server.workers()[0] as number, "SIGKILL");
      await waitForMetric(server, "policycheck_lost_workers_total", kills);
      await waitFor("a new worker", async () => (await server.metric("policycheck_workers")) >= 2);
    }
    for (const pid of server.workers()) process.kill(pid, "SIGKILL");
    await load.more(200);
    expect(await load.stop()).toMatchObject(NOTHING_WRONG);
  });

  test("denies a request that runs out of time, also when its worker hangs", async () => {
    const server = await startServer(["--timeout=1s", "--workers=1"], { cwd: folder(POLICIES) });
    const [worker] = server.workers();
    process.kill(worker as number, "SIGSTOP");
    expect(await server.review(pod("web"))).toEqual(couldNot("ran past the time limit of 1s"));
    await waitFor("the end of the hung worker", () => !server.workers().includes(worker as number));
    await waitFor("a new worker", async () => (await server.review(pod("web"))).allowed);
    expect(await server.review(pod("slow"))).toEqual(couldNot("ran past the time limit of 1s"));
  });

  test("answers others and the probes while more requests are slow than it has workers", async () => {
    const server = await startServer(["--timeout=25s", "--workers=1"], { cwd: folder(POLICIES) });
    let slowAnswers = 0;
    const slow = [1, 2].map(() =>
      server.review(pod("slow")).then(
        () => slowAnswers++,
        () => {},
      ),
    );
    await waitFor("stand-ins", async () => (await server.metric("policycheck_workers")) >= 2);
    expect(await server.review(pod("web"))).toEqual({ allowed: true });
    expect([(await server.get("/healthz")).status, (await server.get("/readyz")).status]).toEqual([200, 200]);
    expect(slowAnswers).toBe(0);
    // The API server's own limit is shorter than ours here.
    const hurried = await server.post(JSON.stringify(reviewOf(pod("slow"))), {}, "?timeout=1s");
    expect(JSON.parse(hurried.text).response).toMatchObject(couldNot("the time limit of 0.9s"));
    for (const pid of [server.child.pid as number, ...server.workers()]) process.kill(pid, "SIGKILL");
    await Promise.all(slow);
  });

  test("denies at once when the queue is full", async () => {
    const server = await startServer(["--timeout=25s", "--workers=1", "--max-queue=2"], { cwd: folder(POLICIES) });
    const [worker] = server.workers();
    process.kill(worker as number, "SIGSTOP");
    const verdicts = Array.from({ length: 20 }, () => server.review(pod("web")));
    expect(await Promise.race(verdicts)).toEqual(couldNot("the queue of 2 requests is full"));
    process.kill(worker as number, "SIGCONT");
    expect((await Promise.all(verdicts)).filter(({ allowed }) => allowed).length).toBeGreaterThanOrEqual(3);
  });

  test("drains on SIGTERM: it turns unready, answers all that it was sent, and logs each answer", async () => {
    const server = await startServer(["--shutdown-delay=4s", "--timeout=5s"], { cwd: folder(POLICIES) });
    const load = traffic(server);
    await load.more();
    const slow = server.review(pod("slow"));
    const workers = server.workers();
    // A service manager signals every process of the service.
    for (const pid of [server.child.pid as number, ...workers]) process.kill(pid, "SIGTERM");
    await waitFor("unreadiness", async () => (await server.get("/readyz")).status === 503);
    await load.more(10);
    const tally = await load.stop();
    expect(tally).toMatchObject(NOTHING_WRONG);
    expect(await slow).toEqual(couldNot("time limit of 5s"));
    expect(await server.ended).toBe(0);
    expect(server.decisions()).toHaveLength(tally.answered + 1);
    for (const pid of workers) await waitFor("a worker's end", () => !isRunning(pid));
  });

  test("answers a request on an idle connection that crosses the shutdown", async () => {
    const server = await startServer(["--workers=1"], { cwd: folder(POLICIES) });
    const agent = new Agent({ keepAlive: true });
    await server.review(pod("web"), {}, { agent });
    server.child.kill("SIGTERM");
    await once(server.child.stderr, "data");
    expect(await server.review(pod("web"), {}, { agent })).toEqual({ allowed: true });
    expect(await server.ended).toBe(0);
  });

  test("goes on answering when nothing reads its log", async () => {
    const server = await startServer(["--workers=1"], { cwd: folder(POLICIES) });
    server.child.stdout.pause();
    for (let i = 0; i < 24; i++) expect(await server.review(pod("x".repeat(2 ** 20)))).toEqual({ allowed: true });
    expect(await server.metric("policycheck_dropped_log_lines_total")).toBeGreaterThan(0);
    server.child.stdout.destroy();
    expect(await server.review(pod("web"))).toEqual({ allowed: true });
  });

  test("takes reviews only from the named client, and loads a new certificate", async () => {
    const cwd = folder(POLICIES);
    const ca = makeCertificate(cwd, "ca");
    const pairOf = (name: string, issuer?: typeof ca) => {
      const { cert, key } = makeCertificate(cwd, name, issuer);
      return { cert: readFileSync(cert), key: readFileSync(key) };
    };
    const [first, second, client] = [pairOf("first", ca), pairOf("second", ca), { ca: readFileSync(ca.cert) }];
    mkdirSync(join(cwd, "tls"));
    projectVolume(join(cwd, "tls"), first);
    const flags = ["--tls-cert=tls/cert", "--tls-key=tls/key", "--client-ca=ca.crt", "--client-name=api-server"];
    const server = await startServer([...flags, "--workers=1"], { cwd, client });
    const body = JSON.stringify(reviewOf(pod("web")));
    const clients = [{}, pairOf("api-server"), pairOf("kubelet", ca), pairOf("api-server", ca)];
    const statuses = () => Promise.all(clients.map(async (each) => (await server.post(body, each)).status));
    expect(await statuses()).toEqual([403, 403, 403, 200]);

    const servedName = async () => {
      const socket = connect({ host: "127.0.0.1", port: Number(new URL(server.url).port), ...client });
      await once(socket, "secureConnect");
      const name = socket.getPeerCertificate().subject.CN;
      socket.destroy();
      return name;
    };
    projectVolume(join(cwd, "tls"), { ...first, cert: second.cert });
    await waitForMetric(server, 'policycheck_last_reload_successful{subject="certificate"}', 0);
    expect(await servedName()).toBe("first");
    projectVolume(join(cwd, "tls"), second);
    await waitFor("the new certificate", async () => (await servedName()) === "second");
    expect(await statuses()).toEqual([403, 403, 403, 200]);
  });

  test("is unready, and denies, until it has what constraints look up", async () => {
    const cwd = folder();
    const policies = join(import.meta.dirname, "fixtures/policy/constraints.yaml");
    const server = await startServer(["-p", policies], { cwd, env: { PATH: cwd }, ready: false });
    await waitFor("the error", () => server.output.stderr.includes("kubectl is not on the PATH"));
    expect([(await server.get("/healthz")).status, (await server.get("/readyz")).status]).toEqual([200, 503]);
    expect(await server.review(pod("web"))).toEqual(couldNot("not ready"));
  });
});

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}
