import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readdirSync, renameSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { Agent } from "node:http";
import type { RequestOptions } from "node:https";
import { join } from "node:path";
import { expect, onTestFinished } from "vitest";
import { reviewOf, send } from "../../scripts/webhook/client.mjs";
import { childrenOf, waitFor } from "../../scripts/webhook/processes.mjs";
import { command } from "../support/command.js";

export const NO_PRIVILEGE = `package main

# METADATA
# custom:
#   id: no-privilege
deny contains msg if {
	some container in input.spec.containers
	container.securityContext.privileged
	msg := sprintf("%s is privileged", [container.name])
}
`;

/** Runs for hours on a Pod named slow, in constant memory. */
export const SLOW = `package main

deny contains "unreachable" if {
	input.metadata.name == "slow"
	all := numbers.range(1, 3000)
	some a in all
	some b in all
	some c in all
	(a + b) + c < 0
}
`;

export function pod(name: string, { privileged = false, ...metadata }: Record<string, unknown> = {}) {
  const container = { name: "app", image: "app:1", securityContext: { privileged } };
  return {
    apiVersion: "v1",
    kind: "Pod",
    metadata: { name, namespace: "shop", ...metadata },
    spec: { containers: [container] },
  };
}

export interface ServerOptions {
  cwd: string;
  env?: Record<string, string>;
  /** For the requests to a server with TLS. */
  client?: RequestOptions;
  /** `false` does not wait for /readyz. */
  ready?: boolean;
}

export type Server = Awaited<ReturnType<typeof launch>>;

/** Starts `policycheck serve` on a free port. The caller stops it. */
export async function launch(args: string[], { cwd, env, client = {}, ready = true }: ServerOptions) {
  const argv = [command, "serve", "--listen", "127.0.0.1:0", ...args];
  const child = spawn(process.execPath, argv, { cwd, env: { ...process.env, ...env } });
  const output = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"] as const)
    child[stream].setEncoding("utf8").on("data", (text) => {
      output[stream] += text;
    });
  const ended = once(child, "close").then(([status]) => status as number | null);
  const stop = (): Promise<unknown> => {
    child.kill("SIGTERM");
    return ended;
  };
  const orEnd = <Answer>(what: string, ask: () => Answer) =>
    waitFor(what, () => child.exitCode !== null || ask()).catch(async (error) => {
      await stop();
      throw new Error(`${error.message}:\n${output.stderr}`);
    });
  const url = (await orEnd("the address", () => /listening on (\S+)/.exec(output.stderr)?.[1])) as string;
  const get = (path: string) => send(url + path, { agent: false, ...client });
  if (ready) await orEnd("readiness", async () => (await get("/readyz")).status === 200);
  expect(child.exitCode, output.stderr).toBeNull();

  const post = (body: string | Buffer, options: RequestOptions = {}, query = "") =>
    send(`${url}/validate${query}`, { agent: false, ...client, ...options, body });
  return {
    ...{ url, child, output, ended, stop, get, post },
    /** The `response` to a review of the object. */
    async review(object: Parameters<typeof reviewOf>[0], fields = {}, options: RequestOptions = {}) {
      const review = reviewOf(object, fields);
      const { status, text } = await post(JSON.stringify(review), options);
      expect(status, text).toBe(200);
      const { apiVersion, kind, response } = JSON.parse(text);
      const { uid, ...verdict } = response;
      expect([apiVersion, kind, uid]).toEqual([review.apiVersion, review.kind, review.request.uid]);
      return verdict;
    },
    /** The value of one series, such as `policycheck_ready`. */
    async metric(series: string) {
      const lines = (await get("/metrics")).text.split("\n");
      return Number(lines.find((line) => line.startsWith(`${series} `))?.slice(series.length));
    },
    decisions: () =>
      output.stdout
        .split("\n")
        .slice(0, -1)
        .map((line) => JSON.parse(line)),
    workers: () => childrenOf(child.pid as number, "serve-worker"),
  };
}

/** As `launch`, for the length of the test. */
export async function startServer(args: string[], options: ServerOptions): Promise<Server> {
  const server = await launch(args, options);
  onTestFinished(async () => void (await server.stop()));
  return server;
}

export function denial(message: string, code = 403) {
  return { allowed: false, status: { code, reason: code === 403 ? "Forbidden" : "InternalError", message } };
}

let versions = 0;

/** Puts files into a folder in the steps that the kubelet takes for a ConfigMap or a Secret. */
export function projectVolume(path: string, files: Record<string, string | Buffer>): void {
  const dated = `..2030_01_02_03_04_05.${++versions}`;
  mkdirSync(join(path, dated), { recursive: true });
  for (const [name, content] of Object.entries(files)) writeFileSync(join(path, dated, name), content);
  symlinkSync(dated, join(path, "..data_tmp"));
  renameSync(join(path, "..data_tmp"), join(path, "..data"));
  const entries = readdirSync(path);
  for (const name of Object.keys(files)) if (!entries.includes(name)) symlinkSync(`..data/${name}`, join(path, name));
  for (const name of entries)
    if (![dated, "..data", ...Object.keys(files)].includes(name)) rmSync(join(path, name), { recursive: true });
}

/**
 * Sends good and privileged Pods in turn on several connections, until `stop` or for 100,000 requests, and keeps
 * every answer that is wrong and every error.
 */
export function traffic(server: Server, connections = 6) {
  const agent = new Agent({ keepAlive: true });
  const tally = { answered: 0, wrong: [] as unknown[], errors: [] as string[] };
  let [sent, stopped] = [0, false];
  const loops = Array.from({ length: connections }, async () => {
    while (!stopped && sent < 100_000) {
      const privileged = sent++ % 2 === 0;
      try {
        const verdict = await server.review(pod("web", { privileged }), {}, { agent });
        tally.answered++;
        if (verdict.allowed === privileged || verdict.status?.code === 500) tally.wrong.push(verdict);
      } catch (error) {
        tally.errors.push((error as NodeJS.ErrnoException).code ?? String(error));
        return;
      }
    }
  });
  async function stop() {
    stopped = true;
    await Promise.all(loops);
    agent.destroy();
    return tally;
  }
  onTestFinished(async () => void (await stop()));
  return {
    stop,
    /** Waits until more requests have been answered. */
    more(count = 50) {
      const goal = tally.answered + count;
      return waitFor("answers", () => tally.answered >= goal || tally.errors.length > 0);
    },
  };
}
