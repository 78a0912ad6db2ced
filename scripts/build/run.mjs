import { spawnSync } from "node:child_process";

/**
 * @param {string} message
 * @returns {never}
 */
export function fail(message) {
  console.error(message);
  process.exit(1);
}

/**
 * Runs a program, with its errors shown as they come. Ends this process if it fails.
 * @param {string} program
 * @param {string[]} args
 * @param {import("node:child_process").SpawnSyncOptions} options
 * @returns {string} what it printed
 */
export function run(program, args, options) {
  const stdio = ["ignore", "pipe", "inherit"];
  const { error, status, stdout } = spawnSync(program, args, { stdio, encoding: "utf8", maxBuffer: 1e8, ...options });
  if (error) fail(`${program} cannot be run: ${error.message}`);
  if (status !== 0) {
    process.stderr.write(stdout);
    process.exit(1);
  }
  return stdout.trim();
}

/**
 * Runs the npm that started this script, since on Windows `npm` by name needs a shell.
 * @param {string[]} args
 * @param {string} cwd
 */
export function npm(args, cwd) {
  const script = process.env.npm_execpath;
  return script?.endsWith("npm-cli.js") ? run(process.execPath, [script, ...args], { cwd }) : run("npm", args, { cwd });
}
