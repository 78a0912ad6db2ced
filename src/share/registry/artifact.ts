import { createHash } from "node:crypto";

export const MANIFEST_TYPE = "application/vnd.oci.image.manifest.v1+json";
/** OPA looks for a bundle under this type. */
export const BUNDLE_TYPE = "application/vnd.oci.image.layer.v1.tar+gzip";
export const TITLE = "org.opencontainers.image.title";

const TRANSFERS_AT_ONCE = 4;

export interface Descriptor {
  mediaType: string;
  digest: string;
  size: number;
  annotations?: Record<string, string | undefined>;
}

export function digestOf(bytes: Buffer, hash = "sha256"): string {
  return `${hash}:${createHash(hash).update(bytes).digest("hex")}`;
}

/** Transfers a few items at a time, and starts no more once one has failed. */
export async function transferEach<Item, Result>(
  items: readonly Item[],
  transfer: (item: Item) => Promise<Result>,
  onProgress: ((status: string) => void) | undefined,
): Promise<Result[]> {
  const results: Result[] = [];
  const waiting = [...items.entries()].reverse();
  let done = 0;
  async function work(): Promise<void> {
    for (let next = waiting.pop(); next; next = waiting.pop()) {
      results[next[0]] = await transfer(next[1]);
      onProgress?.(`${++done} of ${items.length} files`);
    }
  }
  try {
    await Promise.all(Array.from({ length: TRANSFERS_AT_ONCE }, work));
    return results;
  } finally {
    waiting.length = 0;
  }
}
