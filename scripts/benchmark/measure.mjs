import { spawnSync } from "node:child_process";
import { closeSync, openSync, readFileSync } from "node:fs";
import { join } from "node:path";

/**
 * @typedef {object} Command
 * @property {string[]} argv
 * @property {() => void} [before] runs before each run, outside the timing
 *
 * @typedef {object} Measurement
 * @property {number} seconds the median wall time
 * @property {number} megabytes the peak resident memory
 */

/**
 * Runs a whole process, with its output going to a file.
 * @param {Command} command
 * @param {string} cwd
 * @param {string[]} [wrapper]
 */
export function run({ argv, before }, cwd, wrapper = []) {
  before?.();
  const [program, ...args] = [...wrapper, ...argv];
  const output = openSync(join(cwd, "output"), "w");
  // Extra certificates would add the same long pause to both Node commands, and flatter their ratio.
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined, POLICYCHECK_CACHE_DIR: join(cwd, "cache") };
  const started = performance.now();
  const { status, stderr, error } = spawnSync(program, args, { cwd, env, stdio: ["ignore", output, "pipe"] });
  const seconds = (performance.now() - started) / 1000;
  closeSync(output);
  if (error || status === null || status > 1) throw new Error(`${argv.join(" ")} failed: ${error ?? stderr}`);
  return { seconds, status, stdout: readFileSync(join(cwd, "output"), "utf8"), stderr: stderr.toString() };
}

/**
 * Times the commands in turn, so that a busy moment slows them alike.
 * @param {Command[]} commands
 * @param {string} cwd
 * @param {number} rounds
 * @returns {Measurement[]}
 */
export function measure(commands, cwd, rounds) {
  const peaks = commands.map((command) => peakMegabytes(command, cwd));
  const times = Array.from({ length: rounds }, () => commands.map((command) => run(command, cwd).seconds));
  return commands.map((_, i) => ({ seconds: median(times.map((round) => round[i])), megabytes: peaks[i] }));
}

/**
 * @param {Command} command
 * @param {string} cwd
 */
function peakMegabytes(command, cwd) {
  const { stderr } = run(command, cwd, ["/usr/bin/time", "-f", "peak=%M"]);
  return Number(/peak=(\d+)/.exec(stderr)[1]) / 1024;
}

/** @param {number[]} values */
function median(values) {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}
