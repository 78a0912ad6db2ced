import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

/**
 * @typedef {{ message: string, file?: string, line?: number, resource?: string }} Place
 * @typedef {Required<Place> & { within: [number, number] }} Label
 * @typedef {{ label: Label, found: Place, exact: boolean, inside: boolean }} Pair
 */

export const SETS = ["tuning-a", "tuning-b", "tuning-c"];
const root = fileURLToPath(new URL("../..", import.meta.url));

/**
 * Runs the built command on a labelled set, and pairs each finding with its label.
 * @param {string} set
 * @returns {{ pairs: Pair[], unlabelled: string[], unreported: string[] }}
 */
export function measure(set) {
  const cwd = join(root, "test/locating/fixtures", set);
  const score = { pairs: [], unlabelled: [], unreported: [] };
  for (const { policy, inputs, findings: labels } of JSON.parse(readFileSync(join(cwd, "labels.json"), "utf8")).runs) {
    const left = findings(cwd, policy, inputs);
    for (const label of labels) {
      // Two files may give the same message.
      const candidates = left.filter(({ message }) => message === label.message);
      const found = candidates.find(({ file }) => file === label.file) ?? candidates[0];
      if (found) score.pairs.push(judge(label, left.splice(left.indexOf(found), 1)[0]));
      else score.unreported.push(label.message);
    }
    score.unlabelled.push(...left.map(({ message }) => message));
  }
  return score;
}

/** @type {(cwd: string, policy: string, inputs: string[]) => Place[]} */
function findings(cwd, policy, inputs) {
  const args = [join(root, "dist/policycheck.cjs"), "test", "-p", policy, "-o", "json", ...inputs];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd, encoding: "utf8" });
  if (status !== 1) throw new Error(`policycheck exited with ${status}: ${stderr}`);
  return JSON.parse(stdout)
    .flatMap(({ failures = [], warnings = [] }) => [...failures, ...warnings])
    .map(({ msg, loc, resource }) => ({ message: msg, file: loc?.file, line: loc?.line, resource: resource?.name }));
}

/** @type {(label: Label, found: Place) => Pair} */
function judge(label, found) {
  const [first, last] = label.within;
  const line = found.file === label.file ? found.line : undefined;
  const inside = found.resource === label.resource && line !== undefined && line >= first && line <= last;
  return { label, found, exact: line === label.line, inside };
}
