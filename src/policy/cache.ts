import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { lazyDependency } from "../assets.js";

const crypto = lazyDependency<typeof import("node:crypto")>("node:crypto");

const EXTENSION = ".program";
const DIGEST_LENGTH = 64;
const MOST_ENTRIES = 500;

export interface CacheEntry<Facts> {
  facts: Facts;
  wasm: Uint8Array<ArrayBuffer>;
}

/** `POLICYCHECK_CACHE_DIR`, or else the system's folder for a user's caches. */
export function defaultCacheDir(): string | undefined {
  const { POLICYCHECK_CACHE_DIR, XDG_CACHE_HOME, LOCALAPPDATA, HOME } = process.env;
  const inHome = HOME && join(HOME, process.platform === "darwin" ? "Library/Caches" : ".cache");
  const caches = XDG_CACHE_HOME || LOCALAPPDATA || inHome;
  return POLICYCHECK_CACHE_DIR || (caches ? join(caches, "policycheck") : undefined);
}

export function sha256(...parts: (string | Uint8Array)[]): string {
  const hash = crypto().createHash("sha256");
  for (const part of parts) hash.update(part);
  return hash.digest("hex");
}

/** An entry is a digest of its key and contents, a line of JSON, and the module. A damaged one is a miss. */
export function readEntry<Facts>(folder: string, key: string): CacheEntry<Facts> | undefined {
  let file: Buffer<ArrayBuffer>;
  try {
    file = readFileSync(join(folder, key + EXTENSION));
  } catch {
    return undefined;
  }
  const contents = file.subarray(DIGEST_LENGTH);
  if (file.toString("latin1", 0, DIGEST_LENGTH) !== sha256(key, contents)) return undefined;
  const lineEnd = contents.indexOf("\n");
  return { facts: JSON.parse(contents.toString("utf8", 0, lineEnd)), wasm: contents.subarray(lineEnd + 1) };
}

export function writeEntry<Facts>(folder: string, key: string, { facts, wasm }: CacheEntry<Facts>): void {
  const contents = Buffer.concat([Buffer.from(`${JSON.stringify(facts)}\n`), wasm]);
  const path = join(folder, key + EXTENSION);
  const partial = `${path}.${crypto().randomUUID()}`;
  try {
    makeFolder(folder);
    try {
      writeFileSync(partial, Buffer.concat([Buffer.from(sha256(key, contents)), contents]));
      renameSync(partial, path);
    } finally {
      rmSync(partial, { force: true });
    }
    dropOldest(folder);
  } catch {
    // A cache that is read-only or full only costs time.
  }
}

/** Node's recursive `mkdirSync` never returns under /proc. */
function makeFolder(folder: string): void {
  if (statSync(folder, { throwIfNoEntry: false })) return;
  if (dirname(folder) !== folder) makeFolder(dirname(folder));
  mkdirSync(folder, { mode: 0o700 });
}

function dropOldest(folder: string): void {
  const paths = readdirSync(folder)
    .filter((name) => name.endsWith(EXTENSION))
    .map((name) => join(folder, name));
  if (paths.length <= MOST_ENTRIES) return;
  const newestFirst = paths.map((path) => ({ path, time: statSync(path).mtimeMs })).sort((a, b) => b.time - a.time);
  for (const { path } of newestFirst.slice(MOST_ENTRIES * 0.8)) rmSync(path, { force: true });
}
