// Times policycheck beside conftest, gator and opa, which it finds on PATH. Needs GNU time for peak memory.
// Usage: node scripts/benchmark.mjs [--gatekeeper-library <folder>] [--policies <folder>] [--rounds <n>] [--against <checkout>] [workload]...
// With --against, the peer is the build in another checkout of policycheck.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { availableParallelism, cpus, tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { measure, run } from "./benchmark/measure.mjs";
import { waiverWorkloads } from "./benchmark/waivers.mjs";
import { coldJobWorkload, gatekeeperWorkload, workloads } from "./benchmark/workloads.mjs";
import { yamlCheckWorkloads } from "./benchmark/yaml-checks.mjs";

const { values: flags, positionals: names } = parseArgs({
  options: {
    against: { type: "string" },
    "gatekeeper-library": { type: "string" },
    policies: { type: "string" },
    rounds: { type: "string", default: "5" },
  },
  allowPositionals: true,
});
const library = flags["gatekeeper-library"];
const wanted = (/** @type {string} */ name) => names.length === 0 || names.includes(name);

console.log(`${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.versions.node}\n`);
console.log("| Workload | policycheck | Peer | Peer ÷ ours | Time at 10× the input |\n| --- | --- | --- | --- | --- |");
for (const workload of [
  coldJobWorkload(flags.policies),
  ...workloads,
  ...waiverWorkloads,
  ...yamlCheckWorkloads,
  ...(library ? [gatekeeperWorkload(library)] : []),
]) {
  if (!wanted(workload.name)) continue;
  const { ours, peer, peerName } = contest(workload, 1);
  const growth =
    workload.scales && !flags.against ? `${(ours.seconds / contest(workload, 0.1).ours.seconds).toFixed(1)}×` : "";
  const ratio = `${(peer.seconds / ours.seconds).toFixed(2)}×`;
  console.log(`| ${workload.title} | ${cell(ours)} | ${peerName}: ${cell(peer)} | ${ratio} | ${growth} |`);
}
if (wanted("library")) {
  const script = fileURLToPath(new URL("benchmark/library-memory.mjs", import.meta.url));
  // The first run fills the cache, so that the compiler's memory is not counted.
  console.log(`\n${[1, 2].map(() => execFileSync(process.execPath, [script], { encoding: "utf8" }))[1]}`);
}

/**
 * @param {import("./benchmark/workloads.mjs").Workload} workload
 * @param {number} scale at less than 1, only policycheck runs
 */
function contest({ title, prepare, rounds = Number(flags.rounds) }, scale) {
  const cwd = mkdtempSync(join(tmpdir(), "policycheck-benchmark-"));
  try {
    const { ours, peer: usualPeer, findings } = prepare(cwd, scale);
    const other = flags.against && resolve(flags.against, "dist", "policycheck.cjs");
    const peer = other ? { ...ours, argv: ours.argv.with(1, other) } : usualPeer;
    const commands = scale < 1 ? [ours] : [ours, peer];
    // These runs also warm the caches.
    const [first, second] = commands.map((command) => run(command, cwd));
    if (findings && second) {
      assert.deepEqual(findings(first.stdout), findings(second.stdout), `${title}: the findings differ`);
      assert.equal(first.status, second.status, `${title}: the exit codes differ`);
    }
    const measured = measure(commands, cwd, rounds);
    const peerName = peer.argv[0] === process.execPath ? "policycheck" : basename(peer.argv[0]);
    return { ours: measured[0], peer: measured[1], peerName };
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}

/** @param {import("./benchmark/measure.mjs").Measurement} measurement */
function cell({ seconds, megabytes }) {
  return `${seconds < 0.2 ? `${Math.round(seconds * 1000)} ms` : `${seconds.toFixed(2)} s`}, ${Math.round(megabytes)} MB`;
}
