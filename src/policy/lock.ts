import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { defaultCacheDir } from "../cache-folder.js";
import { decodeText } from "../input/decode.js";
import { UsageError } from "../model/errors.js";
import { sha256 } from "../sha256.js";
import { shownAddress } from "./addresses.js";
import type { PolicyOptions } from "./options.js";

/** Each configuration has its own lock, so that a pull for one does not drop the addresses of another. */
export function lockFileOf(configFile: string): string {
  return `${configFile.replace(/\.ya?ml$/i, "")}.lock`;
}

const FORMAT_VERSION = 1;

/** The exact version of what an address led to. A git source has a commit, and any other a digest. */
export interface Revision {
  commit?: string | undefined;
  digest?: string | undefined;
}

export interface Locked extends Revision {
  /** The `contentDigest` of its files. */
  content: string;
}

/** By `lockKey`. */
export type Lock = ReadonlyMap<string, Locked>;

/** Addresses that differ only in a hidden parameter may lead to different content, so a hash tells them apart. */
export function lockKey(address: string): string {
  const [shown, query] = [shownAddress(address), address.slice(address.indexOf("?"))];
  return shown.includes("***") ? `${shown}#${sha256(query).slice(0, 8)}` : shown;
}

export function readLock(file: string, cwd: string | undefined): Lock {
  const path = resolve(cwd ?? "", file);
  if (!existsSync(path)) return new Map();
  const damaged = new UsageError("this is not a valid lock file; restore it, or delete it and run `policycheck pull`", {
    file,
  });
  let written: { version?: unknown; sources?: Record<string, Locked | null> } | null;
  try {
    written = JSON.parse(decodeText(readFileSync(path)));
  } catch {
    throw damaged;
  }
  if (typeof written?.version !== "number") throw damaged;
  if (written.version !== FORMAT_VERSION)
    throw new UsageError(`the lock file has format version ${written.version}; upgrade policycheck to read it`, {
      file,
    });
  if (!written.sources || !Object.values(written.sources).every(isLocked)) throw damaged;
  return new Map(Object.entries(written.sources as Record<string, Locked>));
}

/** These values go into a path, a URL and git's arguments, so nothing but a hash is accepted. */
function isLocked(entry: Locked | null): boolean {
  const { commit, digest, content } = entry ?? {};
  const isDigest = (value: unknown): boolean => typeof value === "string" && /^sha256:[\da-f]{64}$/.test(value);
  return isDigest(content) && (typeof commit === "string" ? /^[\da-f]{40,64}$/.test(commit) : isDigest(digest));
}

export function lockText(lock: Lock): string {
  const sources = Object.fromEntries([...lock].sort(([a], [b]) => (a < b ? -1 : 1)));
  return `${JSON.stringify({ version: FORMAT_VERSION, sources }, null, 2)}\n`;
}

/** One digest of the files' names and bytes, which is the same on every system. */
export function contentDigest(files: ReadonlyMap<string, Uint8Array>): string {
  const lines = [...files].map(([path, bytes]) => `${sha256(bytes)} ${path.normalize()}\0`);
  return `sha256:${sha256(lines.sort().join(""))}`;
}

/** The commit or digest that an address itself names, if it names one. */
export function pinnedIn(address: string): string | undefined {
  const [, commit, digest] = /[?&]ref=([\da-f]{40,64})(?:&|$)|@(sha256:[\da-f]{64})(?:\?|\/\/|$)/i.exec(address) ?? [];
  return (commit ?? digest)?.toLowerCase();
}

/** Where the cache keeps what is locked. The name covers the address and the revision, so no other's files can stand in. */
export function cachedFolder(
  address: string,
  { commit, digest, content }: Locked,
  { cacheDir = defaultCacheDir(), cwd }: PolicyOptions,
): string {
  if (!cacheDir)
    throw new UsageError("remote policies are kept in the cache, and there is none; set POLICYCHECK_CACHE_DIR");
  return resolve(cwd ?? "", cacheDir, "pulled", sha256(JSON.stringify([lockKey(address), commit, digest, content])));
}

/** Whether a folder holds just what is locked. */
export function matchesLock(folder: string, { content }: Locked): boolean {
  const filesUnder = (prefix: string): [string, Buffer][] =>
    readdirSync(join(folder, prefix), { withFileTypes: true }).flatMap((entry) => {
      const path = prefix + entry.name;
      if (entry.isDirectory()) return filesUnder(`${path}/`);
      if (!entry.isFile()) throw new Error("only plain files are ever put here");
      return [[path, readFileSync(join(folder, path))]];
    });
  try {
    return contentDigest(new Map(filesUnder(""))) === content;
  } catch {
    return false;
  }
}
