#!/usr/bin/env node
// Compares what `gator test` finds with exported templates against what policycheck finds with their sources.
// Usage: node scripts/compare-export.mjs <folder of manifests> [flags that choose the policies, such as -p and -d]
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parse } from "../dist/index.js";
import { filesIn, gatorResults, nameOf, without } from "./compare-gator/gator.mjs";

/** @typedef {import("./compare-gator/gator.mjs").KubeObject} KubeObject */
/** @typedef {{ rule: string, resource: string, action: string, message: string }} Violation */

const [manifests, ...policyFlags] = process.argv.slice(2);
if (!manifests) {
  console.error("usage: node scripts/compare-export.mjs <folder of manifests> [-p policies] [-d data] [-n package]");
  process.exit(2);
}

const ACTIONS = { failures: "deny", warnings: "warn" };
const command = fileURLToPath(new URL("../dist/policycheck.cjs", import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), "compare-export-"));
process.on("exit", () => rmSync(scratch, { recursive: true }));

/** @param {string[]} args */
function policycheck(...args) {
  const run = spawnSync(process.execPath, [command, ...args, ...policyFlags], { encoding: "utf8", maxBuffer: 2 ** 31 });
  if (run.status !== 0 && run.status !== 1) throw new Error(`policycheck ${args[0]} failed: ${run.stderr}`);
  return run.stdout;
}

/**
 * The objects as a cluster would get them: one by one, and not in a List.
 * @type {(value: any) => KubeObject[]}
 */
function objectsOf(value) {
  if (Array.isArray(value)) return value.flatMap(objectsOf);
  if (typeof value?.kind !== "string" || typeof value.apiVersion !== "string") return [];
  return value.kind.endsWith("List") && value.items ? objectsOf(value.items) : [value];
}

let unreadable = 0;
const objects = filesIn("**/*.{yaml,yml,json}", manifests).flatMap((file) => {
  try {
    return objectsOf(parse(readFileSync(file), { name: file }));
  } catch {
    unreadable++;
    return [];
  }
});
// Each object has a file, so that a finding tells its object whatever its message says.
const byFile = new Map(objects.map((object, i) => [`object-${i}.json`, object]));
for (const [name, object] of byFile) writeFileSync(join(scratch, name), JSON.stringify(object));

/** @type {Violation[]} */
const ours = JSON.parse(policycheck("test", join(scratch, "object-*.json"), "-o", "json")).flatMap((result) =>
  Object.entries(ACTIONS).flatMap(([key, action]) =>
    (result[key] ?? []).map(({ rule, msg }) => ({
      rule: rule.id ?? rule,
      resource: nameOf(byFile.get(/object-\d+\.json$/.exec(result.filename)?.[0]) ?? { kind: result.filename }),
      action,
      message: msg,
    })),
  ),
);

const exported = policycheck("export", "gatekeeper");
writeFileSync(join(scratch, "exported.yaml"), exported);
/** @type {Violation[]} */
const theirs = gatorResults([scratch])
  // gator also reviews the templates and constraints.
  .filter(({ violatingObject }) => !violatingObject.metadata?.annotations?.["policycheck/rule"])
  .map(({ constraint, violatingObject, enforcementAction, msg }) => ({
    rule: constraint.metadata.annotations["policycheck/rule"],
    resource: nameOf(violatingObject),
    action: enforcementAction,
    message: msg,
  }));

const only = { gator: without(theirs, ours), policycheck: without(ours, theirs) };
const templates = exported.match(/^kind: ConstraintTemplate$/gm)?.length;
console.log(`${objects.length} objects, ${unreadable} unreadable files, ${templates} templates`);
console.log(
  `gator ${theirs.length}, policycheck ${ours.length}, from ${new Set(ours.map(({ rule }) => rule)).size} rules`,
);
for (const [tool, violations] of Object.entries(only))
  for (const violation of violations) console.log(`only from ${tool}: ${JSON.stringify(violation)}`);
if (ours.length === 0) console.log("nothing was found, so nothing was compared");
process.exitCode = ours.length === 0 || only.gator.length + only.policycheck.length > 0 ? 1 : 0;
