import type { FileRecord } from "../check/account.js";
import { DOMAINS, packagesWith } from "../domains/domains.js";
import { type DiscoverOptions, type Discovery, discover } from "../input/discover.js";
import type { Unchecked } from "../model/account.js";

/** The files at the paths, and the records of those that were found and cannot be read. */
export function findFiles(patterns: readonly string[], options: DiscoverOptions): Discovery & { unread: FileRecord[] } {
  const found = discover(patterns, { ...options, takesArchive });
  const unread = (file: string, why: Omit<Unchecked, "file">): FileRecord => ({
    file,
    unparsed: true,
    unmatched: [{ file, ...why }],
  });
  // People keep generated documents, such as plans, out of git, and still expect them to be checked.
  const generated = found.gitIgnored.filter((path) => DOMAINS.some((domain) => domain.generated?.isNamedLikeOne(path)));
  return {
    ...found,
    unread: [
      ...found.brokenFolderLinks.map((file) =>
        unread(file, {
          code: "broken-link",
          reason: "the symbolic link leads nowhere",
          next: "restore its target, or ignore it",
        }),
      ),
      ...generated.map((file) =>
        unread(file, { code: "git-ignored", reason: "git ignores it", next: "name the file to check it" }),
      ),
    ].filter(({ file }) => !found.files.includes(file)),
  };
}

function takesArchive(archive: string): boolean {
  return packagesWith(archive)?.isNested(archive) === false;
}
