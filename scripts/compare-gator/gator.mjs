// What the comparisons with gator share.
import { spawnSync } from "node:child_process";
import fastGlob from "fast-glob";

/** @typedef {Record<string, any>} KubeObject */

/** @type {(pattern: string, cwd: string) => string[]} */
export const filesIn = (pattern, cwd) => fastGlob.sync(pattern, { cwd, absolute: true }).sort();

/** @type {(object: KubeObject) => string} */
export const nameOf = ({ kind, metadata }) =>
  [kind, metadata?.namespace, metadata?.name ?? metadata?.generateName].filter(Boolean).join("/");

/** @param {string[]} files */
export function gator(files) {
  const args = ["test", "--enable-k8s-native-validation=false", "-o", "json", ...files.flatMap((file) => ["-f", file])];
  const run = spawnSync("gator", args, { encoding: "utf8", maxBuffer: 2 ** 31, stdio: ["ignore", "pipe", "pipe"] });
  if (run.error) throw run.error;
  return run;
}

/** @type {(files: string[]) => Record<string, any>[]} */
export function gatorResults(files) {
  const { stdout, stderr } = gator(files);
  const start = stdout.search(/^(\[|null)$/m);
  if (start < 0) throw new Error(`gator failed: ${stdout}${stderr}`);
  return JSON.parse(stdout.slice(start)) ?? [];
}

/** @type {<Item>(these: Item[], those: Item[]) => Item[]} */
export function without(these, those) {
  const counts = new Map();
  for (const key of those.map((each) => JSON.stringify(each))) counts.set(key, (counts.get(key) ?? 0) + 1);
  return these.filter((each) => {
    const key = JSON.stringify(each);
    return counts.set(key, (counts.get(key) ?? 0) - 1).get(key) < 0;
  });
}
