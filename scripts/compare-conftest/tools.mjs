import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

/**
 * @typedef {{ status: number | null, stdout: string, stderr: string, refused: boolean }} Run
 * @typedef {{ theirs: Run, ours: Run }} Runs
 */

const POLICYCHECK = fileURLToPath(new URL("../../dist/policycheck.cjs", import.meta.url));

/**
 * Runs one command line with the conftest on PATH and with the built policycheck.
 * @param {string[]} args
 * @param {{ cwd?: string, input?: Buffer }} [options]
 * @param {{ args: string[], cwd: string }} [forOurs] for a command that writes files, and so runs in another folder
 * @returns {Runs}
 */
export function runBoth(args, options = {}, forOurs = undefined) {
  const theirs = run("conftest", args, options);
  const ours = run(process.execPath, [POLICYCHECK, ...(forOurs?.args ?? args)], {
    ...options,
    cwd: forOurs?.cwd ?? options.cwd,
  });
  return {
    // conftest exits 1 for an error as for a failure.
    theirs: { ...theirs, refused: theirs.status !== 0 && /^(Error|panic): /m.test(theirs.stderr) },
    ours: { ...ours, refused: ours.status === 3 },
  };
}

/** @type {(program: string, args: string[], options: object) => Omit<Run, "refused">} */
function run(program, args, options) {
  const { error, status, stdout, stderr } = spawnSync(program, args, {
    ...options,
    encoding: "utf8",
    maxBuffer: 2 ** 30,
  });
  if (error && error.code !== "EPIPE") throw new Error(`cannot run ${program}: ${error.message}`);
  return { status, stdout, stderr };
}

/**
 * Says which one refused, and why, unless both or neither did.
 * @type {(runs: Runs) => string | undefined}
 */
export function loneRefusal({ theirs, ours }) {
  if (theirs.refused === ours.refused) return undefined;
  const [name, { stderr }] = theirs.refused ? ["conftest", theirs] : ["policycheck", ours];
  return `only ${name} refuses: ${(/^error: (.*)/im.exec(stderr)?.[1] ?? stderr.trim()).slice(0, 300)}`;
}

/**
 * The first place where two JSON values differ.
 * @type {(theirs: unknown, ours: unknown, path?: string) => string | undefined}
 */
export function firstDifference(theirs, ours, path = "") {
  const isCollection = (value) => typeof value === "object" && value !== null;
  if (isCollection(theirs) && isCollection(ours) && Array.isArray(theirs) === Array.isArray(ours)) {
    for (const key of new Set([...Object.keys(theirs), ...Object.keys(ours)])) {
      const found = firstDifference(theirs[key], ours[key], `${path}/${key}`);
      if (found) return found;
    }
    return undefined;
  }
  if (theirs === ours) return undefined;
  const [a, b] = [theirs, ours].map((value) => JSON.stringify(value) ?? "nothing");
  const from = Math.max(0, a.split("").findIndex((unit, i) => unit !== b[i]) - 40);
  const excerpt = (text) => `${from > 0 ? "…" : ""}${text.slice(from, from + 120)}`;
  return `at ${path || "/"} conftest has ${excerpt(a)}, policycheck ${excerpt(b)}`;
}

/**
 * conftest's fields of a JSON report, by file and namespace. conftest's order of rules changes from run to run.
 * @type {(text: string) => Record<string, Record<string, object>>}
 */
export function resultsByFile(text) {
  const files = {};
  for (const entry of JSON.parse(text || "[]") ?? []) {
    files[entry.filename] ??= {};
    files[entry.filename][entry.namespace] ??= {
      failures: [],
      warnings: [],
      exceptions: [],
      skipped: [],
      successes: 0,
    };
    const result = files[entry.filename][entry.namespace];
    result.successes += entry.successes;
    for (const level of ["failures", "warnings", "exceptions", "skipped"]) {
      result[level].push(...(entry[level] ?? []).map(({ msg, metadata }) => ({ msg, metadata })));
      result[level].sort((a, b) => (sortKey(a) < sortKey(b) ? -1 : 1));
    }
  }
  return files;
}

/** @type {(finding: { msg: string, metadata?: { query?: string } }) => string} */
function sortKey({ msg, metadata }) {
  return `${metadata?.query} ${msg}`;
}
