// Compares `policycheck verify` with a reference, test by test.
//
//   node scripts/compare-verify.mjs opa [--v0] [--coverage] <folder>...    each folder beneath that holds tests
//   node scripts/compare-verify.mjs conftest <folder>...                   each folder beneath that has a ./policy
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { parseArgs } from "node:util";
import { PolicycheckError, verify } from "../dist/index.js";

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: { v0: { type: "boolean" }, coverage: { type: "boolean" } },
});
const [reference, ...roots] = positionals;
if (!["opa", "conftest"].includes(reference) || roots.length === 0) {
  console.error("usage: compare-verify.mjs opa|conftest [--v0] [--coverage] <folder>...");
  process.exit(2);
}

/**
 * @param {string[]} args
 * @param {string} cwd
 * @returns {any} undefined when the reference could not run the tests
 */
function ask(args, cwd) {
  const { stdout, error } = spawnSync(reference, args, { cwd, encoding: "utf8", maxBuffer: 2 ** 30 });
  if (error) throw error;
  return /^[[{]/.test(stdout) ? JSON.parse(stdout) : undefined;
}

/**
 * conftest names only the tests that do not pass, so one that passes goes by its file.
 * @param {string} cwd
 * @returns {string[] | undefined}
 */
function theirVerdicts(cwd) {
  if (reference === "conftest") {
    return ask(["verify", "-o", "json", ...(flags.v0 ? ["--rego-version", "v0"] : [])], cwd)?.map(
      ({ filename, failures, skipped }) =>
        failures ? `failure ${failures[0].msg}` : skipped ? `skipped ${skipped[0].msg}` : `pass ${filename}`,
    );
  }
  return ask(["test", ".", "-f", "json", ...opaFlags()], cwd)?.map((test) => {
    const verdict = test.error ? "error" : test.fail ? "failure" : test.skip ? "skipped" : "pass";
    return `${verdict} ${test.package}.${test.name}`;
  });
}

function opaFlags() {
  return ["--ignore", "*.yaml", "--ignore", "*.json", "--timeout", "60s", ...(flags.v0 ? ["--v0-compatible"] : [])];
}

/** @param {import("../dist/types/index.js").VerifyReport} report */
function ourVerdicts({ results, errors }) {
  return [
    ...results
      .filter(({ successes, findings }) => successes + findings.length > 0)
      .map(({ file, test, findings: [finding] }) =>
        finding ? `${finding.level} ${test}` : `pass ${reference === "conftest" ? file : test}`,
      ),
    ...errors.map(({ message }) => `error ${message.split(": ")[0]}`),
  ];
}

/**
 * @param {string} cwd
 * @param {import("../dist/types/index.js").Coverage} coverage
 * @returns {string[]} the files whose lines differ
 */
function coverageDifferences(cwd, { files }) {
  const theirs = ask(["test", ".", "--coverage", ...opaFlags()], cwd)?.files ?? {};
  const rows = (/** @type {any[]} */ ranges = []) => {
    const all = ranges.flatMap(({ start, end }) =>
      Array.from({ length: end.row - start.row + 1 }, (_, i) => start.row + i),
    );
    return [...new Set(all)].sort((a, b) => a - b);
  };
  return files.flatMap(({ file, covered, uncovered }) => {
    const ours = JSON.stringify([covered, uncovered]);
    const wanted = JSON.stringify([rows(theirs[file]?.covered), rows(theirs[file]?.not_covered)]);
    return ours === wanted ? [] : [`coverage of ${file}\n    ours ${ours}\n    opa  ${wanted}`];
  });
}

/** @param {string} root */
function foldersWithTests(root) {
  const tests = readdirSync(root, { recursive: true, encoding: "utf8" }).filter((path) => path.endsWith("_test.rego"));
  const folders = tests.map((path) => resolve(root, dirname(path)));
  const owners = folders.flatMap((folder) => /^(.*)[\\/]policy([\\/]|$)/.exec(folder)?.[1] ?? []);
  return [...new Set(reference === "opa" ? folders : owners)].sort();
}

const totals = { folders: 0, refusedByBoth: 0, tests: 0, agreed: 0, coveredFiles: 0, differences: 0 };
for (const cwd of roots.flatMap(foldersWithTests)) {
  const theirs = theirVerdicts(cwd);
  const policy = [reference === "opa" ? "." : "policy"];
  const report = await verify({ cwd, policy, coverage: flags.coverage }).catch((error) => {
    if (!(error instanceof PolicycheckError)) throw error;
    return error;
  });
  const differences = [];
  if (report instanceof Error || !theirs) {
    if (report instanceof Error && !theirs) totals.refusedByBoth++;
    else differences.push(theirs ? `only we refuse it: ${report.message}` : `only ${reference} refuses it`);
  } else {
    const ours = ourVerdicts(report);
    for (const verdict of theirs) {
      if (ours.includes(verdict)) totals.agreed += ours.splice(ours.indexOf(verdict), 1).length;
      else differences.push(`${reference}: ${verdict}`);
    }
    differences.push(...ours.map((verdict) => `ours: ${verdict}`));
    if (report.coverage) differences.push(...coverageDifferences(cwd, report.coverage));
    totals.coveredFiles += report.coverage?.files.length ?? 0;
  }
  totals.folders++;
  totals.tests += theirs?.length ?? 0;
  totals.differences += differences.length;
  if (differences.length > 0) console.log([cwd, ...differences].join("\n  "));
}
console.log(totals);
process.exitCode = totals.differences > 0 || totals.agreed === 0 ? 1 : 0;
