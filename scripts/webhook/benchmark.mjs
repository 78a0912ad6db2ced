// Compares `policycheck serve` with Gatekeeper's webhook on the Gatekeeper library, and then tries to make it fail.
// It needs Linux, etcd, kubectl and openssl. docs/admission.md has the command.
import { mkdtempSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { dump } from "js-yaml";
import { parse } from "../../dist/index.js";
import { manifests } from "../benchmark/manifests.mjs";
import { reviewOf, send } from "./client.mjs";
import { startControlPlane } from "./control-plane.mjs";
import { installGatekeeper } from "./gatekeeper.mjs";
import { load, megabytesOf } from "./load.mjs";
import { childrenOf, freePort, makeCertificate, startProgram, waitFor } from "./processes.mjs";

const PATHS = ["library", "kube-apiserver", "gatekeeper", "gatekeeper-yaml"];
const { values: flags } = parseArgs({
  options: {
    ...Object.fromEntries(PATHS.map((name) => [name, { type: "string" }])),
    requests: { type: "string", default: "200000" },
  },
});
if (PATHS.some((name) => !flags[name])) {
  console.error(`usage: node scripts/webhook/benchmark.mjs ${PATHS.map((name) => `--${name} <path>`).join(" ")}`);
  process.exit(2);
}

const folder = mkdtempSync(join(tmpdir(), "policycheck-webhook-"));
process.on("exit", () => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => process.exit(1));
const { cert, key } = makeCertificate(folder, "tls");
const ca = readFileSync(cert);

const policies = readdirSync(flags.library, { recursive: true })
  .filter((path) => /(template|constraint)\.yaml$/.test(path))
  .sort()
  .map((path, i) => {
    const policy = parse(readFileSync(join(flags.library, path), "utf8"));
    // Samples reuse names, and a cluster keeps one constraint of a name.
    if (policy.kind !== "ConstraintTemplate") policy.metadata.name = `${policy.metadata.name.slice(0, 58)}-${i}`;
    return policy;
  });
const objects = manifests(600, { pods: true }).map((text) => parse(text));
const bodies = objects.map((object) => Buffer.from(JSON.stringify(reviewOf(object))));

const cluster = await startControlPlane(flags["kube-apiserver"], folder);
const create = async (/** @type {object[]} */ items) => {
  const list = JSON.stringify({ apiVersion: "v1", kind: "List", items });
  const { status, stderr } = await cluster.kubectl(["apply", "--server-side", "--validate=false", "-f", "-"], list);
  if (status !== 0) throw new Error(stderr);
  return true;
};
const namespaces = [...new Set(objects.map(({ metadata }) => metadata.namespace))];
await create([
  ...namespaces.map((name) => ({ apiVersion: "v1", kind: "Namespace", metadata: { name } })),
  ...objects.slice(0, 150).filter(({ kind }) => ["Deployment", "Ingress", "Service"].includes(kind)),
]);

/** An answer as the sorted list of its denials, without the kind that we put before a constraint's name. */
function verdictOf(/** @type {string} */ text) {
  const { allowed, status } = JSON.parse(text).response;
  const lines = allowed ? [] : status.message.split("\n").map((line) => line.replace(/^\[\w+\//, "["));
  return JSON.stringify([allowed, lines.sort()]);
}

/** Prints a server's row, and gives its answer to each body. */
async function measure(/** @type {string} */ name, { url, child }) {
  const target = { url, ca, pid: child.pid };
  const answers = [];
  const onAnswer = (/** @type {number} */ i, /** @type {string} */ text) => {
    answers[i] = text;
  };
  await load(target, bodies, { count: bodies.length, seconds: 300, onAnswer });
  await load(target, bodies, { count: 20_000, seconds: 10 });
  const { perSecond, p50, p99, cpu, errors } = await load(target, bodies, { count: 1_000_000, seconds: 15 });
  if (errors.length > 0) throw new Error(`${name} failed: ${errors}`);
  const times = [p50, p99, cpu].map((each) => `${each.toFixed(each < 10 ? 2 : 0)} ms`);
  console.log(`| ${[name, perSecond.toFixed(0), ...times, `${megabytesOf(child.pid).toFixed(0)} MB`].join(" | ")} |`);
  return answers;
}

const startGatekeeper = await installGatekeeper(
  { program: flags.gatekeeper, manifests: flags["gatekeeper-yaml"] },
  { folder, env: cluster.env, create },
  policies,
);
console.log(
  "| Server | Requests a second | p50 | p99 | CPU for a request | Memory |\n| --- | --- | --- | --- | --- | --- |",
);
let theirs = [];
for (const [name, usesCel] of [
  ["Gatekeeper, with CEL where a template has it", true],
  ["Gatekeeper, Rego only", false],
]) {
  const gatekeeper = await startGatekeeper([`--enable-k8s-native-validation=${usesCel}`]);
  theirs = await measure(name, gatekeeper);
  await gatekeeper.stop();
}

const savePolicies = (/** @type {number} */ version) => {
  writeFileSync(join(folder, "next"), `# version ${version}\n${policies.map((policy) => dump(policy)).join("---\n")}`);
  renameSync(join(folder, "next"), join(folder, "library.yaml"));
};
savePolicies(0);
const address = `127.0.0.1:${await freePort()}`;
const command = fileURLToPath(new URL("../../dist/policycheck.cjs", import.meta.url));
const serving = ["-p", "library.yaml", `--listen=${address}`, `--tls-cert=${cert}`, `--tls-key=${key}`];
const env = {
  ...process.env,
  ...cluster.env,
  NODE_EXTRA_CA_CERTS: undefined,
  POLICYCHECK_CACHE_DIR: join(folder, "cache"),
};
const argv = [process.execPath, command, "serve", ...serving, "--shutdown-delay=2s"];
const server = startProgram(argv, join(folder, "policycheck.log"), { cwd: folder, env });
const get = (/** @type {string} */ path) => send(`https://${address}${path}`, { ca, agent: false });
await waitFor("policycheck", async () => (await get("/readyz")).status === 200, 600);
const target = { url: `https://${address}/validate`, ca, pid: server.child.pid };
const ours = await measure("policycheck", { ...server, ...target });
const differing = bodies.flatMap((_, i) => (verdictOf(ours[i]) === verdictOf(theirs[i]) ? [] : [i]));
const denied = ours.filter((text) => !JSON.parse(text).response.allowed).length;
console.log(
  `\n${denied} of ${bodies.length} reviews are denied. Answers that differ from Gatekeeper's: ${differing.length}`,
);
for (const i of differing.slice(0, 2)) console.log(`ours:   ${verdictOf(ours[i])}\ntheirs: ${verdictOf(theirs[i])}`);

let [wrong, lost] = [0, 0];
async function checkedLoad(/** @type {{count: number, seconds: number, until?(): boolean}} */ plan) {
  const onAnswer = (/** @type {number} */ i, /** @type {string} */ text) => {
    if (text !== ours[i]) wrong++;
  };
  const result = await load(target, bodies, { ...plan, onAnswer });
  lost += result.errors.length;
  return result;
}
const memory = [megabytesOf(target.pid)];
let answered = 0;
for (let part = 0; part < 8; part++) {
  answered += (await checkedLoad({ count: Number(flags.requests) / 8, seconds: 120 })).answered;
  memory.push(megabytesOf(target.pid));
}
console.log(`Memory at each eighth of ${answered} requests: ${memory.map((each) => each.toFixed(0)).join(", ")} MB`);

let isOver = false;
const disturbed = checkedLoad({ count: 1_000_000, seconds: 600, until: () => isOver });
const hasMetric = async (/** @type {string} */ line) => (await get("/metrics")).text.includes(`\n${line}\n`);
for (let round = 1; round <= 3; round++) {
  savePolicies(round);
  await waitFor("a reload", () =>
    hasMetric(`policycheck_reloads_total{subject="policies",result="success"} ${round + 1}`),
  );
  await waitFor("the old workers' end", () => childrenOf(target.pid, "serve-worker").length === 2);
  process.kill(childrenOf(target.pid, "serve-worker")[0], "SIGKILL");
  await waitFor("the loss of the worker", () => hasMetric(`policycheck_lost_workers_total ${round}`));
  await waitFor("a new worker", () => hasMetric("policycheck_workers 2"));
}
server.child.kill("SIGTERM");
// A Service stops sending some time after SIGTERM, and within the shutdown delay.
await sleep(1500);
isOver = true;
const [{ answered: during, p99 }, [exitCode]] = await Promise.all([disturbed, server.ended]);
console.log(`${during} more requests, p99 ${p99.toFixed(0)} ms, during 3 reloads, 3 killed workers and SIGTERM`);
console.log(`Lost: ${lost}. Wrong: ${wrong}. Exit code: ${exitCode}.`);
await cluster.stop();
process.exit(differing.length + lost + wrong === 0 && exitCode === 0 ? 0 : 1);
