// The tests and the benchmark of the webhook start their servers with these.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, openSync, readFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

/**
 * Asks until the answer is truthy, and gives it. An error counts as a no, until the time is up.
 * @template Answer
 * @param {string} what
 * @param {() => Answer | Promise<Answer>} ask
 */
export async function waitFor(what, ask, seconds = 120) {
  const deadline = Date.now() + seconds * 1000;
  for (let cause; ; await sleep(100)) {
    try {
      const answer = await ask();
      if (answer) return answer;
    } catch (error) {
      cause = error;
    }
    if (Date.now() > deadline) throw new Error(`waited ${seconds}s for ${what}`, { cause });
  }
}

/** @returns {Promise<number>} */
export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/**
 * Starts a program with its output going to a file. It is killed when this process ends, if not before.
 * @param {string[]} argv
 * @param {string} logFile
 * @param {import("node:child_process").SpawnOptions} [options]
 */
export function startProgram([program, ...args], logFile, options = {}) {
  const output = openSync(logFile, "a");
  const child = spawn(program, args, { stdio: ["ignore", output, output], ...options });
  closeSync(output);
  const kill = () => child.kill("SIGKILL");
  process.prependListener("exit", kill);
  const ended = once(child, "exit").finally(() => process.off("exit", kill));
  function stop() {
    kill();
    return ended;
  }
  return { child, ended, stop, log: () => readFileSync(logFile, "utf8") };
}

/**
 * The ids of a process's children whose command line has `pattern`.
 * @param {number} pid
 */
export function childrenOf(pid, pattern = "") {
  const rows = execFileSync("ps", ["-A", "-o", "pid=,ppid=,args="], { encoding: "utf8" }).split("\n");
  return rows.flatMap((row) => {
    const [own, parent] = row.trim().split(/\s+/).map(Number);
    return parent === pid && row.includes(pattern) ? [own] : [];
  });
}

/**
 * Writes `<name>.crt` and `<name>.key` for 127.0.0.1. Without an issuer, the certificate is a CA that signs itself.
 * @param {string} folder
 * @param {string} name
 * @param {{cert: string, key: string}} [issuer]
 */
export function makeCertificate(folder, name, issuer) {
  const [cert, key] = [join(folder, `${name}.crt`), join(folder, `${name}.key`)];
  const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 90".split(" ");
  const signing = issuer ? ["-CA", issuer.cert, "-CAkey", issuer.key, "-addext", "basicConstraints=CA:FALSE"] : [];
  const names = ["-subj", `/CN=${name}`, "-addext", "subjectAltName=IP:127.0.0.1"];
  execFileSync("openssl", [...request, ...signing, ...names, "-out", cert, "-keyout", key], { stdio: "pipe" });
  return { cert, key };
}
