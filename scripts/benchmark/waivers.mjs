import { execFileSync } from "node:child_process";
import { policycheck, usePolicy, write } from "./command.mjs";
import { manifests } from "./manifests.mjs";
import { plan } from "./plan.mjs";

/** @typedef {import("./workloads.mjs").Workload} Workload */

const COMMENT = "# policycheck:ignore main.deny Known";

/** @param {string[]} args */
const test = (...args) => ({ argv: [...policycheck, "test", "--no-color", ...args] });

/**
 * Manifests that each fail for being in the default namespace.
 * @param {number} count
 */
const failing = (count, comment = "") =>
  manifests(count).map((text) => text.replace(/^ {2}namespace: .*/m, `  namespace: default ${comment}`));

/**
 * @param {string[]} texts
 * @param {string} [folder]
 */
const asFiles = (texts, folder = "k8s") =>
  Object.fromEntries(texts.map((text, i) => [`${folder}/${i}/app.yaml`, text]));

/** @param {object} settings */
const configText = (settings) => JSON.stringify({ version: 1, ...settings }, null, 1);

/**
 * A plan whose buckets are all public, and their addresses.
 * @param {number} count
 */
function publicBuckets(count) {
  const value = JSON.parse(plan(count));
  const buckets = value.resource_changes.filter(({ type }) => type === "aws_s3_bucket");
  for (const { change } of buckets) change.after.acl = "public-read";
  return { text: JSON.stringify(value), addresses: buckets.map(({ address }) => address) };
}

/** Each of these is compared with the same run without the waivers, the baseline or the entries. @type {Workload[]} */
export const waiverWorkloads = [
  {
    name: "path-waivers",
    title: "3,000 failing files, a path waiver each",
    scales: true,
    prepare(cwd, scale) {
      const files = asFiles(failing(3000 * scale));
      const waivers = Object.keys(files).map((path, i) => ({
        rule: "main.deny",
        path: i % 2 ? path : `**/${i}/*.yaml`,
        reason: "Known",
      }));
      usePolicy(cwd, "kubernetes");
      write(cwd, { ...files, "waivers.yml": configText({ waivers }) });
      return { ours: test("k8s", "--config", "waivers.yml"), peer: test("k8s") };
    },
  },
  {
    name: "inline-waivers",
    title: "5,000 failing manifests, a comment each",
    scales: true,
    prepare(cwd, scale) {
      usePolicy(cwd, "kubernetes");
      write(cwd, {
        "waived.yaml": failing(5000 * scale, COMMENT).join("---\n"),
        "plain.yaml": failing(5000 * scale).join("---\n"),
      });
      return { ours: test("waived.yaml"), peer: test("plain.yaml") };
    },
  },
  {
    name: "resource-waivers",
    title: "The 50 MB plan, a waiver for each bucket",
    scales: true,
    prepare(cwd, scale) {
      const { text, addresses } = publicBuckets(20_000 * scale);
      const waivers = addresses.map((resource) => ({ rule: "main.deny", resource, reason: "Known" }));
      usePolicy(cwd, "terraform");
      write(cwd, { "plan.json": text, "waivers.yml": configText({ waivers }) });
      return { ours: test("plan.json", "--config", "waivers.yml"), peer: test("plan.json") };
    },
  },
  {
    name: "baseline",
    title: "5,000 failing files, all in a baseline",
    scales: true,
    prepare(cwd, scale) {
      usePolicy(cwd, "kubernetes");
      write(cwd, asFiles(failing(5000 * scale)));
      const [program, ...args] = test("k8s", "--write-baseline", "known.json").argv;
      execFileSync(program, args, { cwd, stdio: "ignore" });
      return { ours: test("k8s", "--baseline", "known.json"), peer: test("k8s") };
    },
  },
  {
    name: "entries",
    title: "2,000 files, 200 entries with one policy",
    scales: true,
    prepare(cwd, scale) {
      const teams = Array.from({ length: 200 * scale }, (_, i) => `k8s/team${i}`);
      usePolicy(cwd, "kubernetes");
      for (const team of teams) write(cwd, asFiles(manifests(10), team));
      write(cwd, { "entries.yml": configText({ policies: teams.map((files) => ({ files, policy: "policy" })) }) });
      return { ours: test("k8s", "--config", "entries.yml"), peer: test("k8s") };
    },
  },
];
