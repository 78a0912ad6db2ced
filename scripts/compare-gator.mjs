#!/usr/bin/env node
// Compares the violations that policycheck and `gator test` find with gatekeeper-library's sample constraints.
// Usage: node scripts/compare-gator.mjs <gatekeeper-library/library> <folder of manifests>
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { loadPolicy, parse } from "../dist/index.js";
import { filesIn, gator, gatorResults, nameOf, without } from "./compare-gator/gator.mjs";

/** @typedef {{ constraint: string, resource: string, action: string, message: string }} Violation */
/** @typedef {Record<string, any>} KubeObject */

const [library, manifests] = process.argv.slice(2);
if (!library || !manifests) {
  console.error("usage: node scripts/compare-gator.mjs <gatekeeper-library/library> <folder of manifests>");
  process.exit(2);
}

/** gator reports a template that fails as a violation, and policycheck as an error. */
const CRASHED = "the template failed";

const POD_EXPANSION = {
  apiVersion: "expansion.gatekeeper.sh/v1alpha1",
  kind: "ExpansionTemplate",
  metadata: { name: "expand-workloads" },
  spec: {
    applyTo: [{ groups: ["apps"], versions: ["v1"], kinds: ["DaemonSet", "Deployment", "ReplicaSet", "StatefulSet"] }],
    templateSource: "spec.template",
    generatedGVK: { group: "", version: "v1", kind: "Pod" },
  },
};

/** @type {(file: string) => KubeObject[]} */
const objectsIn = (file) => [parse(readFileSync(file), { name: file })].flat().filter(Boolean);
/** @type {(object: KubeObject) => KubeObject[]} */
const itemsOf = (object) => (object.kind.endsWith("List") && object.items ? object.items : [object]);

/** @type {(policies: string, files: string[]) => Violation[]} */
function theirs(policies, files) {
  return gatorResults([policies, ...files]).map(({ constraint, violatingObject, enforcementAction, msg }) => ({
    constraint: `${constraint.kind}/${constraint.metadata.name}`,
    resource: nameOf(violatingObject),
    action: enforcementAction,
    message: /\beval_\w+_error\b/.test(msg) ? CRASHED : msg,
  }));
}

/** @type {(policies: string, files: string[]) => Promise<Violation[]>} */
async function ours(policies, files) {
  const { results, errors } = await (await loadPolicy({ policy: [policies] })).checkFiles(files, { locate: false });
  const crashes = errors.map(({ message }) => {
    const [, constraint, resource] = /^(\S+) failed on (\S+): /.exec(message) ?? [];
    if (!constraint) throw new Error(`policycheck failed: ${message}`);
    return { constraint, resource, action: "deny", message: CRASHED };
  });
  return results
    .flatMap(({ findings }) => findings)
    .map(({ rule, resource, action, message }) => ({ constraint: rule.id, resource: resource.name, action, message }))
    .concat(crashes);
}

const scratch = mkdtempSync(join(tmpdir(), "compare-gator-"));
process.on("exit", () => rmSync(scratch, { recursive: true }));
/** @type {(name: string, objects: KubeObject[]) => string} */
function save(name, objects) {
  writeFileSync(join(scratch, name), objects.map((object) => `---\n${JSON.stringify(object)}\n`).join(""));
  return join(scratch, name);
}

// Several samples share a name, and gator would keep only the last of them.
const templates = filesIn("**/template.yaml", library).flatMap(objectsIn);
const constraints = filesIn("**/samples/**/constraint*.yaml", library)
  .flatMap(objectsIn)
  .map((constraint, i) => ({ ...constraint, metadata: { name: `${constraint.metadata.name.slice(0, 58)}-${i}` } }));
mkdirSync(join(scratch, "policies"));
const policies = save("policies/library.yaml", [...templates, ...constraints]);

// One file that gator cannot read ends its whole run.
const all = filesIn("**/*.{yaml,yml,json}", manifests);
const files = all.filter((file) => gator([file]).status === 0);
const objects = files.flatMap(objectsIn);
console.log(`${templates.length} templates, ${constraints.length} constraints`);
console.log(`${files.length} files with ${objects.length} documents; gator refuses ${all.length - files.length} more`);

const lists = objects.filter((object) => itemsOf(object)[0] !== object);
const listNames = new Set([...lists, ...lists.flatMap(itemsOf)].map(nameOf));
const byNamespace = new Set(
  constraints.filter(({ spec }) => spec?.match?.namespaces).map(({ kind, metadata }) => `${kind}/${metadata.name}`),
);

/** The documented difference that accounts for a violation which only one tool gives. */
/** @type {(violation: Violation, tool: string) => string | undefined} */
function reasonFor({ constraint, resource }, tool) {
  if (listNames.has(resource)) return "gator does not unwrap a List";
  const hasNoNamespace = resource.split("/").length === 2;
  return tool === "policycheck" && hasNoNamespace && byNamespace.has(constraint)
    ? "gator test fails match.namespaces for an object with no namespace"
    : undefined;
}

/** @type {(title: string, policyPath: string, inputs: string[], asWritten: boolean) => Promise<void>} */
async function compare(title, policyPath, inputs, asWritten) {
  const [byGator, byUs] = [theirs(policyPath, inputs), await ours(policyPath, inputs)];
  const only = { gator: without(byGator, byUs), policycheck: without(byUs, byGator) };
  console.log(
    `\n${title}: gator ${byGator.length}, policycheck ${byUs.length}, both ${byUs.length - only.policycheck.length}`,
  );
  const crashes = byUs.filter(({ message }) => message === CRASHED).length;
  if (crashes > 0) console.log(`  ${crashes} of policycheck's are errors: ${CRASHED}`);
  for (const [tool, violations] of Object.entries(only)) {
    const counts = new Map();
    for (const violation of violations) {
      const reason = asWritten ? reasonFor(violation, tool) : undefined;
      if (reason === undefined) process.exitCode = 1;
      const label = reason ?? `UNEXPLAINED ${JSON.stringify(violation)}`;
      counts.set(label, (counts.get(label) ?? 0) + 1);
    }
    for (const [label, count] of counts) console.log(`  ${count} only from ${tool}: ${label}`);
  }
}

await compare("As written", policies, files, true);

// With the causes of those differences taken out of the input, nothing else may differ.
const evened = objects
  .flatMap(itemsOf)
  .filter(({ apiVersion, spec }) => apiVersion !== "apps/v1" || spec?.template)
  .map((object) => ({ ...object, metadata: { namespace: "default", ...object.metadata } }));
save("policies/expansion.yaml", [POD_EXPANSION]);
const title = "Lists unwrapped, namespaces filled in, workloads expanded";
await compare(title, join(scratch, "policies"), [save("objects.yaml", evened)], false);
