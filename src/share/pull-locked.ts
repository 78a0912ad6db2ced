import { mkdirSync, mkdtempSync, renameSync, rmSync } from "node:fs";
import { dirname } from "node:path";
import { PolicyError } from "../model/errors.js";
import { shownAddress } from "../policy/addresses.js";
import { cachedFolder, contentDigest, type Lock, type Locked, lockKey, matchesLock } from "../policy/lock.js";
import type { PolicyOptions } from "../policy/options.js";
import { PULL_RECORD, pullRecordText } from "../policy/pull-record.js";
import { download } from "./download.js";
import { replaceFiles } from "./replace-files.js";
import type { Files, Transfer } from "./transfer.js";

/** Puts each address in the cache, at its locked revision if it has one, and gives the lock for just these addresses. */
export async function pullLocked(
  addresses: readonly string[],
  lock: Lock,
  options: Transfer & Pick<PolicyOptions, "cacheDir">,
): Promise<Lock> {
  const result = new Map<string, Locked>();
  for (const address of addresses) {
    const key = lockKey(address);
    const locked = result.get(key) ?? lock.get(key);
    const isCached = locked && matchesLock(cachedFolder(address, locked, options), locked);
    result.set(key, isCached ? locked : await pullToCache(address, locked, options));
  }
  return result;
}

async function pullToCache(
  address: string,
  locked: Locked | undefined,
  options: Transfer & Pick<PolicyOptions, "cacheDir">,
): Promise<Locked> {
  const { files, bundles, revision } = await download(address, options, locked);
  if (bundles.length > 0) files.set(PULL_RECORD, Buffer.from(pullRecordText(new Map([["", { files: {}, bundles }]]))));
  const entry = { ...revision, content: contentDigest(files) };
  if (locked && locked.content !== entry.content) {
    const next = "if the change is expected, run `policycheck pull --update`";
    throw new PolicyError(`${shownAddress(address)} no longer holds what the lock file records; ${next}`);
  }
  const folder = cachedFolder(address, entry, options);
  try {
    if (!matchesLock(folder, entry)) store(folder, files, entry);
  } catch (error) {
    const next = "POLICYCHECK_CACHE_DIR names another folder";
    throw new PolicyError(`the cache cannot be written (${(error as Error).message}); ${next}`);
  }
  return entry;
}

function store(folder: string, files: Files, entry: Locked): void {
  mkdirSync(dirname(folder), { recursive: true, mode: 0o700 });
  const partial = mkdtempSync(`${folder}.`);
  try {
    replaceFiles(partial, files);
    if (!matchesLock(partial, entry)) throw new Error("two names differ only in case");
    // Another run may have stored the same content meanwhile, and may be reading it.
    if (matchesLock(folder, entry)) return;
    rmSync(folder, { recursive: true, force: true });
    renameSync(partial, folder);
  } catch (error) {
    if (!matchesLock(folder, entry)) throw error;
  } finally {
    rmSync(partial, { recursive: true, force: true });
  }
}
