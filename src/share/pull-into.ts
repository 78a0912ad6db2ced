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
  for (const { source } of downloads) record.delete(source);
  for (const fetched of downloads) {
    const { files, bundles } = recordOf(fetched);
    const other = record.get(fetched.source);
    record.set(fetched.source, {
      files: { ...other?.files, ...files },
      bundles: [...(other?.bundles ?? []), ...bundles],
    });
    for (const [path, content] of fetched.files) {
      const present = hashOfFile(join(root, path));
      if (present === files[path]) continue;
      changes.set(path, content);
      if (present === undefined || present === before.get(fetched.source)?.files[path]) continue;
      const file = join(folder, path);
      if (fetched.isOneFile && !isForCheck)
        throw new PolicyError("this file exists already, and is not overwritten; delete it first", { file });
      notices.push({ code: "replaced-by-pull", message: `replaced by the file from ${fetched.shown}`, file });
    }
  }
  // A policy that its source has withdrawn must stop running. One that the user has edited since is theirs.
  for (const [path, hash] of [...before.values()].flatMap(({ files }) => Object.entries(files))) {
    if ([...record.values()].some(({ files }) => Object.hasOwn(files, path))) continue;
    if (safePath(path) === path && !isInGitFolder(path) && hashOfFile(join(root, path)) === hash)
      changes.set(path, undefined);
  }
  try {
    replaceFiles(root, changes.set(PULL_RECORD, Buffer.from(pullRecordText(record))));
  } catch (error) {
    throw new PolicyError(`cannot be written, and is as it was: ${(error as Error).message}`, { file: folder });
  }
  return { sources: downloads, notices };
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
