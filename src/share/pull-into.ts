import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { PolicyError } from "../model/errors.js";
import type { Notice } from "../model/notice.js";
import type { Revision } from "../policy/lock.js";
import { PULL_RECORD, type Pulled, pullRecordText, readPullRecord } from "../policy/pull-record.js";
import { sha256 } from "../sha256.js";
import { download, type Fetched } from "./download.js";
import { replaceFiles } from "./replace-files.js";
import type { Transfer } from "./transfer.js";
import { isInGitFolder, safePath } from "./tree.js";

const HOLDS_NO_POLICIES = "holds no policies or data, going by its names; ?archive= or ?filename= says what a file is";

export interface PullResult {
  sources: { shown: string; revision: Revision }[];
  notices: Notice[];
}

/**
 * Downloads every address, and only then changes the folder. As in conftest, an address of one file replaces a file
 * that is there already only if it `isForCheck`, as with `test --update`.
 */
export async function pullInto(
  folder: string,
  addresses: readonly string[],
  { isForCheck, ...transfer }: Transfer & { isForCheck: boolean },
): Promise<PullResult> {
  const root = resolve(transfer.cwd ?? "", folder);
  const before = readPullRecord(folder, transfer.cwd);
  const downloads: Fetched[] = [];
  for (const address of new Set(addresses)) downloads.push(await download(address, transfer));
  refuseClashes(downloads);
  const inert = isForCheck && downloads.find(({ isInert }) => isInert);
  if (inert) throw new PolicyError(`${inert.shown} ${HOLDS_NO_POLICIES}`);

  const record = new Map(before);
  const changes = new Map<string, Buffer | undefined>();
  const notices: Notice[] = downloads
    .filter(({ isInert }) => isInert)
    .map(({ shown }) => ({ code: "no-policies-pulled", message: `${shown} ${HOLDS_NO_POLICIES}` }));
  for (const fetched of downloads) record.delete(keyOf(fetched));
  for (const fetched of downloads) {
    const { files, bundles } = recordOf(fetched);
    const other = record.get(keyOf(fetched));
    record.set(keyOf(fetched), {
      files: { ...other?.files, ...files },
      bundles: [...(other?.bundles ?? []), ...bundles],
    });
    for (const [path, content] of fetched.files) {
      const present = hashOfFile(join(root, path));
      if (present === files[path]) continue;
      changes.set(path, content);
      const wasPulled = versionsOf(fetched, before).some(([, { files }]) => files[path] === present);
      if (present === undefined || wasPulled) continue;
      const file = join(folder, path);
      if (fetched.isOneFile && !isForCheck)
        throw new PolicyError("this file exists already, and is not overwritten; delete it first", { file });
      notices.push({ code: "replaced-by-pull", message: `replaced by the file from ${fetched.shown}`, file });
    }
  }
  for (const fetched of downloads) {
    const message = `stays from another version of ${fetched.source}; delete it if ${fetched.shown} has withdrawn it`;
    for (const path of leftByOtherVersions(fetched, record, downloads))
      if (hashOfFile(join(root, path))) notices.push({ code: "left-by-pull", message, file: join(folder, path) });
  }
  // A policy that its source has withdrawn must stop running. One that the user has edited since is theirs.
  for (const [path, hash] of [...before.values()].flatMap(({ files }) => Object.entries(files))) {
    if ([...record.values()].some(({ files }) => Object.hasOwn(files, path))) continue;
    if (safePath(path) !== path || isInGitFolder(path) || hashOfFile(join(root, path)) !== hash) continue;
    changes.set(path, undefined);
    notices.push({
      code: "removed-by-pull",
      message: "removed, since its source has withdrawn it",
      file: join(folder, path),
    });
  }
  try {
    replaceFiles(root, changes.set(PULL_RECORD, Buffer.from(pullRecordText(record))));
  } catch (error) {
    throw new PolicyError(`cannot be written, and is as it was: ${(error as Error).message}`, { file: folder });
  }
  return { sources: downloads, notices };
}

/** Two tags or branches of one source may be unrelated sets of policies, so each has its own record. */
function keyOf({ source, shown }: Fetched): string {
  return `${source} ${shown}`;
}

function versionsOf({ source }: Fetched, record: ReadonlyMap<string, Pulled>): [string, Pulled][] {
  return [...record].filter(([key]) => key.startsWith(`${source} `));
}

/** Takes the files that a download replaces out of the records of its earlier versions, and gives those that remain. */
function leftByOtherVersions(fetched: Fetched, record: Map<string, Pulled>, downloads: readonly Fetched[]): string[] {
  const earlier = versionsOf(fetched, record).filter(([key]) => !downloads.some((each) => keyOf(each) === key));
  return earlier.flatMap(([key, { files, bundles }]) => {
    const left = Object.entries(files).filter(([path]) => !fetched.files.has(path));
    if (left.length === 0) record.delete(key);
    else
      record.set(key, { files: Object.fromEntries(left), bundles: bundles.filter((path) => !fetched.files.has(path)) });
    return left.map(([path]) => path);
  });
}

function recordOf({ files, bundles }: Fetched): Pulled {
  const hashes = [...files].map(([path, bytes]) => [path, sha256(bytes)] as const);
  return { files: Object.fromEntries(hashes.sort(([a], [b]) => (a < b ? -1 : 1))), bundles };
}

/** If the later file won, the rules in the earlier one would never run. */
function refuseClashes(downloads: readonly Fetched[]): void {
  for (const [i, { files, shown }] of downloads.entries()) {
    for (const [path, bytes] of files) {
      const other = downloads.slice(0, i).find((earlier) => earlier.files.get(path)?.equals(bytes) === false);
      if (other)
        throw new PolicyError(`${other.shown} and ${shown} both have a ${path}; pull them into separate folders`);
    }
  }
}

function hashOfFile(path: string): string | undefined {
  try {
    return sha256(readFileSync(path));
  } catch {
    return undefined;
  }
}
