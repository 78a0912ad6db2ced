import { closeSync, existsSync, openSync, readSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { lazyDependency } from "../../assets.js";

const zlib = lazyDependency<typeof import("node:zlib")>("node:zlib");

const BLOCK = 512;
/** `helm package` puts Chart.yaml first, so this much of an archive nearly always tells what it is. */
const FIRST_BYTES = 64 * 1024;
const MOST_BYTES = 64 * 1024 * 1024;
const CHART_FILE = /^(\.\/)?[^/]+\/Chart\.yaml$/;
const OTHER_PART = /^(\.\/)?[^/]+\/(values\.yaml$|(templates|charts|crds)\/)/;

/** Whether an absolute file is a gzipped tar with a chart as its top folder. One that cannot be read is not. */
export function isPackagedChart(file: string): boolean {
  const first = namesInStart(file, FIRST_BYTES);
  const hasChart = (names: string[]): boolean => names.some((name) => CHART_FILE.test(name));
  return hasChart(first) || (first.some((name) => OTHER_PART.test(name)) && hasChart(namesInStart(file, MOST_BYTES)));
}

/** Whether an absolute archive lies in a chart's `charts` folder, where Helm renders it with that chart. */
export function isDependency(archive: string): boolean {
  return basename(dirname(archive)) === "charts" && existsSync(join(archive, "..", "..", "Chart.yaml"));
}

/** Only headers are read, which spares loading a tar library for every archive that a repository has. */
function namesInStart(file: string, length: number): string[] {
  const tar = inflatedStart(file, length);
  const field = (start: number, end: number): string => tar.toString("utf8", start, end).split("\0")[0] ?? "";
  const names: string[] = [];
  for (let at = 0; at + BLOCK <= tar.length; ) {
    const size = Number.parseInt(field(at + 124, at + 136), 8);
    if (!(size >= 0)) break;
    names.push(field(at, at + 100));
    at += BLOCK * (1 + Math.ceil(size / BLOCK));
  }
  return names;
}

function inflatedStart(file: string, length: number): Buffer {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(file, "r");
    const bytes = Buffer.allocUnsafe(length);
    const options = { finishFlush: zlib().constants.Z_SYNC_FLUSH, maxOutputLength: 2 * MOST_BYTES };
    return zlib().gunzipSync(bytes.subarray(0, readSync(descriptor, bytes)), options);
  } catch {
    return Buffer.alloc(0);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
