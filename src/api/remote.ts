import { existsSync } from "node:fs";
import { dirname, normalize, resolve } from "node:path";
import { withSlashes } from "../input/walk.js";
import { memoised } from "../model/collections.js";
import { PolicyError } from "../model/errors.js";
import type { Notice } from "../model/notice.js";
import { isAddress, shownAddress } from "../policy/addresses.js";
import { cachedFolder, type Lock, lockFileOf, lockKey, matchesLock, pinnedIn, readLock } from "../policy/lock.js";
import type { PolicyOptions } from "../policy/options.js";
import type { PolicyEntry } from "./config.js";

/** The keys of a configuration's entry whose items may be addresses. */
export const MAY_BE_REMOTE = ["policy", "data"] as const;

export interface Remote {
  addresses: readonly string[];
  lockFile: string;
  lock: Lock;
  notices: Notice[];
}

/** The addresses in a configuration's entries as they are written. */
export function remoteOf(entries: readonly Record<string, unknown>[], configFile: string, cwd: string): Remote {
  const lockFile = withSlashes(normalize(lockFileOf(configFile)));
  const items = entries.flatMap((entry) => MAY_BE_REMOTE.flatMap((name) => (entry[name] ?? []) as string | string[]));
  const candidates = [...new Set(items)].filter(isAddress);
  const lock = candidates.length > 0 ? readLock(lockFile, cwd) : new Map();
  for (const address of candidates) {
    const [pinned, locked] = [pinnedIn(address), lock.get(lockKey(address))];
    if (pinned && locked && pinned !== (locked.commit ?? locked.digest)) {
      const reason = `${shownAddress(address)} is locked at another revision than it names`;
      throw new PolicyError(`${reason}; restore the lock file, or delete it and run \`policycheck pull\``, {
        file: lockFile,
      });
    }
  }
  // A vendored folder may be named like an address, but it cannot take the place of one that is locked.
  const isVendored = (item: string): boolean =>
    !lock.has(lockKey(item)) && !/::|:\/\//.test(item) && existsSync(resolve(cwd, dirname(configFile), item));
  const notices = candidates.filter(isVendored).map((item) => ({
    code: "folder-like-address",
    message: `${item} is read from the folder of that name, and not pulled; write ./${item} if that is meant`,
    file: configFile,
  }));
  return { addresses: candidates.filter((item) => !isVendored(item)), lockFile, lock, notices };
}

/** Puts the cache's copy of each address in its place, once that is known to match the lock. It never downloads. */
export function withPulledFolders(
  entries: readonly PolicyEntry[],
  { addresses, lockFile, lock }: Remote,
  options: PolicyOptions,
): readonly PolicyEntry[] {
  if (addresses.length === 0) return entries;
  const folderOf = memoised((address) => {
    const refusal = (problem: string): PolicyError =>
      new PolicyError(`${shownAddress(address)} ${problem}; run \`policycheck pull\``);
    const locked = lock.get(lockKey(address));
    if (!locked) throw refusal(`is not in ${lockFile}`);
    const folder = cachedFolder(address, locked, options);
    if (!existsSync(folder)) throw refusal("is not in the cache");
    if (!matchesLock(folder, locked)) throw refusal(`in the cache differs from what ${lockFile} records`);
    return withSlashes(folder);
  });
  return entries.map((entry) => {
    const own = { ...entry.options };
    for (const name of MAY_BE_REMOTE)
      own[name] &&= own[name].map((item) => (addresses.includes(item) ? folderOf(item) : item));
    return { ...entry, options: own };
  });
}
