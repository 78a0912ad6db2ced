import { readFileSync } from "node:fs";
import { Connection } from "./connection.mjs";
import { childrenOf } from "./processes.mjs";

const CONNECTIONS = 16;
/** Linux counts CPU time in hundredths of a second. */
const TICK_MS = 10;

/**
 * @typedef {object} Target
 * @property {string} url
 * @property {Buffer} ca
 * @property {number} pid
 */

/**
 * Sends the bodies round and round, each connection waiting for its answer, until the count or the time is reached.
 * @param {Target} target
 * @param {Buffer[]} bodies
 * @param {{count: number, seconds: number, onAnswer?(index: number, text: string): void, until?(): boolean}} plan
 */
export async function load({ url, ca, pid }, bodies, { count, seconds, onAnswer, until }) {
  const connections = Array.from({ length: CONNECTIONS }, () => new Connection(new URL(url), ca));
  const [started, cpuBefore] = [performance.now(), cpuMilliseconds(pid)];
  const [times, errors] = [[], []];
  let sent = 0;
  const sendAll = async (/** @type {Connection} */ connection) => {
    while (sent < count && performance.now() - started < seconds * 1000 && !until?.()) {
      const [index, before] = [sent++ % bodies.length, performance.now()];
      try {
        const text = await connection.post(bodies[index]);
        times.push(performance.now() - before);
        onAnswer?.(index, text);
      } catch (error) {
        errors.push(error.code ?? error.message);
        return;
      }
    }
  };
  await Promise.all(connections.map(sendAll));
  const elapsed = (performance.now() - started) / 1000;
  for (const connection of connections) connection.close();
  times.sort((a, b) => a - b);
  return {
    answered: times.length,
    errors,
    perSecond: times.length / elapsed,
    p50: times[Math.floor(times.length * 0.5)],
    p99: times[Math.floor(times.length * 0.99)],
    cpu: (cpuMilliseconds(pid) - cpuBefore) / times.length,
  };
}

/** The proportional set size of a process and its children, which counts a page that they share once. */
export function megabytesOf(/** @type {number} */ pid) {
  return sumOverFamily(pid, "smaps_rollup", (text) => Number(/^Pss: +(\d+)/m.exec(text)?.[1] ?? 0)) / 1024;
}

function cpuMilliseconds(/** @type {number} */ pid) {
  return sumOverFamily(pid, "stat", (text) => {
    const fields = text.slice(text.lastIndexOf(")")).split(" ");
    return fields.slice(12, 16).reduce((sum, ticks) => sum + Number(ticks) * TICK_MS, 0);
  });
}

/** @param {(text: string) => number} read */
function sumOverFamily(/** @type {number} */ pid, /** @type {string} */ file, read) {
  return [pid, ...childrenOf(pid)].reduce((sum, each) => {
    try {
      return sum + read(readFileSync(`/proc/${each}/${file}`, "utf8"));
    } catch (error) {
      if (error.code === "ENOENT" || error.code === "ESRCH") return sum;
      throw error;
    }
  }, 0);
}
