// The GitHub Action. Inputs come from the environment and go to the command as arguments, through no shell.
import { spawnSync } from "node:child_process";
import { appendFileSync, existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { openCache } from "./cache.mjs";

const COULD_NOT_CHECK = 3;
const program = fileURLToPath(new URL("../dist/policycheck.cjs", import.meta.url));
const { GITHUB_OUTPUT, GITHUB_STEP_SUMMARY, POLICYCHECK_CACHE_DIR } = process.env;

/** @param {string} name */
function input(name) {
  return (process.env[`INPUT_${name.toUpperCase()}`] ?? "").trim();
}

/** @param {string} name */
function lines(name) {
  return input(name)
    .split("\n")
    .map((line) => line.trim())
    .filter(Boolean);
}

/**
 * @param {string} name
 * @param {string[]} choices the default first
 */
function choice(name, choices) {
  const value = input(name).toLowerCase() || choices[0];
  if (!choices.includes(value)) finish(COULD_NOT_CHECK, `The input ${name} must be ${choices.join(" or ")}.`);
  return value;
}

/**
 * @param {number} code
 * @param {string} [problem] fixed text, since the runner reads it as a command
 * @returns {never}
 */
function finish(code, problem) {
  if (problem) console.log(`::error title=policycheck::${problem}`);
  if (GITHUB_OUTPUT) appendFileSync(GITHUB_OUTPUT, `exit-code=${code}\n`);
  process.exit(code);
}

if (!existsSync(program)) {
  finish(COULD_NOT_CHECK, "This revision of the action holds no built files. Name a release tag after the @ in uses.");
}
const command = choice("command", ["test", "verify"]);
const args = [
  command,
  "--output=github",
  ...(choice("summary", ["true", "false"]) === "true" && GITHUB_STEP_SUMMARY
    ? [`--output=markdown:${GITHUB_STEP_SUMMARY}`]
    : []),
  ...lines("sarif-file").map((file) => `--output=sarif:${file}`),
  // GitHub ignores SARIF's suppressions, so a waived or baselined finding would become an open alert.
  ...(command === "test" && lines("sarif-file").length > 0 ? ["--suppress-exceptions"] : []),
  ...lines("policy").map((path) => `--policy=${path}`),
  ...lines("args"),
  "--",
  ...lines("paths"),
];
const pulls = choice("pull", ["false", "true"]) === "true";
const isCacheKept = choice("cache", ["true", "false"]) === "true";
const cache = POLICYCHECK_CACHE_DIR
  ? undefined
  : await openCache([command, input("policy"), input("args")], isCacheKept);
const env = {
  ...process.env,
  POLICYCHECK_CACHE_DIR: cache?.folder ?? POLICYCHECK_CACHE_DIR,
  // This token can write the cache, and a pull request's policy could read it with opa.runtime().
  ACTIONS_RUNTIME_TOKEN: undefined,
};
const run = (/** @type {string[]} */ words) =>
  spawnSync(process.execPath, [program, ...words], { stdio: ["ignore", "inherit", "inherit"], env }).status;
const isReady = !pulls || run(["pull", ...lines("args").filter((arg) => /^--(config=|tls\b)/.test(arg))]) === 0;
const status = isReady ? run(args) : COULD_NOT_CHECK;
await cache?.close();
if (status !== null && status < COULD_NOT_CHECK) finish(status);
finish(COULD_NOT_CHECK, "Not everything could be checked. This step's log says why.");
