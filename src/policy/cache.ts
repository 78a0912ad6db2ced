import { readFromCache, saveInCache } from "../cache-folder.js";

const MOST_ENTRIES = 300;
/** The whole key is compared on reading, so its hash need only spread the names. */
const MOST_HASHED = 8192;

export interface CacheEntry<Facts> {
  facts: Facts;
  wasm: Uint8Array<ArrayBuffer>;
}

/** An entry is a line with its key, a line of JSON, and the module. */
export function readEntry<Facts>(folder: string, key: string): CacheEntry<Facts> | undefined {
  const entry = readFromCache(folder, nameOf(key));
  const keyEnd = entry?.indexOf("\n");
  if (!entry || keyEnd === undefined || entry.toString("utf8", 0, keyEnd) !== key) return undefined;
  return entryOf(entry.subarray(keyEnd + 1));
}

/** Reads what follows an entry's key. */
export function entryOf<Facts>(content: Buffer<ArrayBuffer>): CacheEntry<Facts> {
  const factsEnd = content.indexOf("\n");
  return { facts: JSON.parse(content.toString("utf8", 0, factsEnd)), wasm: content.subarray(factsEnd + 1) };
}

/** `key` must have no line break, because it is stored as the entry's first line. */
export function writeEntry<Facts>(folder: string, key: string, { facts, wasm }: CacheEntry<Facts>): void {
  saveInCache(
    folder,
    nameOf(key),
    Buffer.concat([Buffer.from(`${key}\n${JSON.stringify(facts)}\n`), wasm]),
    MOST_ENTRIES,
  );
}

/** The hash is not SHA-256, since loading node:crypto takes a fifth of a short run. */
function nameOf(key: string): string {
  // The options come first, and all of them count.
  const stride = Math.ceil(key.length / MOST_HASHED);
  let hash = 0x811c9dc5;
  for (let at = 0; at < key.length; at += at < 1024 ? 1 : stride)
    hash = Math.imul(hash ^ key.charCodeAt(at), 0x01000193);
  return `${(hash >>> 0).toString(16)}-${key.length}.program`;
}
