// Compares policycheck with the conftest on PATH, file by file: parsed values, messages, counts and exit code.
// usage: node scripts/compare-conftest.mjs <file|folder>... [-- <flags of `test`, such as -p policy>]
import { statSync } from "node:fs";
import { join } from "node:path";
import glob from "fast-glob";
import { firstDifference, loneRefusal, resultsByFile, runBoth } from "./compare-conftest/tools.mjs";

const INPUTS = [
  "**/*.{yaml,yml,json,jsonc,tf,tfvars,hcl,toml,ini,xml,properties,env,gitignore,dockerignore,dockerfile}",
  "**/{Dockerfile,Dockerfile.*,.env.*}",
];
const BATCH = 64;

const args = process.argv.slice(2);
const paths = args.includes("--") ? args.slice(0, args.indexOf("--")) : args;
const flags = args.slice(paths.length + 1);
const parser = flags.filter((flag, i) => /^--parser\b/.test(flag) || flags[i - 1] === "--parser");
const files = [...new Set(paths.flatMap(filesOf))].sort();
if (files.length === 0) {
  console.error("no files to compare\nusage: compare-conftest.mjs <file|folder>... [-- <flags of test>]");
  process.exit(2);
}

/** @type {Map<string, string>} */
const differences = new Map();
const refusedByBoth = new Set();
let messages = 0;

/** @type {(path: string) => string[]} */
function filesOf(path) {
  if (!statSync(path).isDirectory()) return [path];
  const ignore = ["**/{.git,node_modules,.terraform}"];
  return glob.sync(INPUTS, { cwd: path, dot: true, caseSensitiveMatch: false, ignore }).map((file) => join(path, file));
}

/** One bad file ends conftest's whole run, so a batch that either refuses is halved until that file is alone. */
function compareBatch(batch, command, compare, whole = false) {
  const runs = runBoth([...command, ...batch]);
  if (!runs.theirs.refused && !runs.ours.refused) return compare(batch, runs);
  if (batch.length > 1 && !whole) {
    const half = batch.length >> 1;
    for (const part of [batch.slice(0, half), batch.slice(half)]) compareBatch(part, command, compare);
  } else if (loneRefusal(runs)) differences.set(batch.join(" "), `${command[0]}: ${loneRefusal(runs)}`);
  else for (const file of batch) refusedByBoth.add(file);
}

function compareValues(batch, { theirs, ours }) {
  const [a, b] = [theirs, ours].map(({ stdout }) => JSON.parse(stdout));
  for (const file of batch) {
    const found = batch.length === 1 ? firstDifference(a, b) : firstDifference(a[file], b[file]);
    if (found) differences.set(file, `parse: ${found}`);
  }
}

function compareResults(batch, { theirs, ours }) {
  const [a, b] = [theirs, ours].map(({ stdout }) => resultsByFile(stdout));
  for (const file of new Set([...Object.keys(a), ...Object.keys(b)])) {
    const found = firstDifference(a[file], b[file]);
    if (found) differences.set(file, `test: ${found}`);
    else for (const { failures, warnings } of Object.values(a[file])) messages += failures.length + warnings.length;
  }
  if (theirs.status !== ours.status)
    differences.set(batch.join(" "), `test: conftest exits ${theirs.status}, policycheck ${ours.status}`);
}

/** @type {(items: string[]) => string[][]} */
function batches(items) {
  return Array.from({ length: Math.ceil(items.length / BATCH) }, (_, i) => items.slice(i * BATCH, (i + 1) * BATCH));
}

for (const batch of batches(files)) compareBatch(batch, ["parse", ...parser], compareValues);
// A file that was read differently would only differ again.
const readAlike = files.filter((file) => !differences.has(file) && !refusedByBoth.has(file));
const combined = flags.includes("--combine");
for (const batch of combined ? [readAlike] : batches(readAlike))
  compareBatch(batch, ["test", ...flags, "-o", "json"], compareResults, combined);

for (const [file, difference] of differences) console.log(`${file}\n  ${difference}`);
const checkedNothing = files.every((file) => refusedByBoth.has(file));
if (checkedNothing) console.log("both refuse every file, so nothing was compared; run either to see why");
console.log(
  `${files.length} files: ${differences.size} differences, ${refusedByBoth.size} refused by both, ${messages} equal messages`,
);
process.exitCode = Number(differences.size > 0 || checkedNothing);
