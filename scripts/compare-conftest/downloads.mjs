// Runs the command lines of conftest's acceptance tests that download, with no network.
import { once } from "node:events";
import { chmodSync, cpSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Worker } from "node:worker_threads";
import glob from "fast-glob";

/** The tests download files of conftest's own repository from here. */
const REPOSITORY = "https://raw.githubusercontent.com/open-policy-agent/conftest/master";

/** The server has a thread of its own, since the tools are run synchronously. */
const SERVER = `
  const { parentPort, workerData } = require("node:worker_threads");
  const server = require("node:http").createServer(({ url }, response) =>
    require("node:fs").readFile(workerData + new URL(url, "http://host").pathname, (error, bytes) =>
      response.writeHead(error ? 404 : 200).end(bytes)));
  server.listen(0, "127.0.0.1", () => parentPort.postMessage(server.address().port));`;

/**
 * Serves conftest's source on loopback, and gives each tool a copy of its tests to download into.
 * @param {string} source
 */
export async function prepareDownloads(source) {
  const server = new Worker(SERVER, { eval: true, workerData: source });
  const [port] = await once(server, "message");
  server.unref();
  const scratch = mkdtempSync(join(tmpdir(), "conftest-suite-"));
  process.once("exit", () => rmSync(scratch, { recursive: true, force: true }));
  const copies = { theirs: join(scratch, "theirs"), ours: join(scratch, "ours") };
  for (const copy of Object.values(copies)) {
    for (const name of ["examples", "tests"]) cpSync(join(source, name), join(copy, name), { recursive: true });
    // Go's module cache is read-only.
    for (const path of glob.sync("**", { cwd: copy, dot: true, onlyFiles: false })) chmodSync(join(copy, path), 0o755);
  }
  return { copies, local: (/** @type {string} */ line) => line.replace(REPOSITORY, `http://127.0.0.1:${port}`) };
}

/**
 * Fills in the variables that a suite sets. Those that it gets from a command name its folder, or a copy of it.
 * @type {(text: string, suite: string, folder: string) => string}
 */
export function withVariables(text, suite, folder) {
  return text.replaceAll("$$", "1").replace(/\$\{?(\w+)\}?/g, (_, name) => {
    const value = new RegExp(`\\b${name}="?(.*?)"?$`, "m").exec(suite)?.[1] ?? "";
    return value.startsWith("$(") ? folder : withVariables(value, suite, folder);
  });
}

/**
 * The policies in a tool's copy. A path may hold the copy's own path again, where an absolute one was made relative.
 * @type {(copy: string) => Record<string, string>}
 */
export function policiesIn(copy) {
  const paths = glob.sync("**/*.rego", { cwd: copy });
  return Object.fromEntries(paths.map((path) => [path.replace(copy, "/copy"), readFileSync(join(copy, path), "utf8")]));
}
