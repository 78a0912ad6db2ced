/**
 * The folders that no other one includes, each with all that it includes at any depth, itself among them.
 * Folders that include each other are all kept, so that rendering reports the loop.
 */
export function topLevelFolders(
  folders: Iterable<string>,
  includes: (folder: string) => readonly string[],
  standsAlone: (folder: string) => boolean = () => false,
): Map<string, Set<string>> {
  const reaches = new Map([...new Set(folders)].sort().map((folder) => [folder, reachOf(folder, includes)]));
  const included = new Set<string>();
  for (const [folder, reach] of reaches) {
    for (const other of reach) if (!reaches.get(other)?.has(folder)) included.add(other);
  }
  return new Map([...reaches].filter(([folder]) => !included.has(folder) || standsAlone(folder)));
}

export function reachOf(folder: string, includes: (folder: string) => readonly string[]): Set<string> {
  const reach = new Set([folder]);
  // A set's iterator also visits what is added meanwhile.
  for (const each of reach) for (const included of includes(each)) reach.add(included);
  return reach;
}
