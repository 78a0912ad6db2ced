import { readFromCache, saveInCache } from "../cache-folder.js";

const MOST_ENTRIES = 300;
/** The whole key is compared on reading, so its remainder by this prime need only spread the names. */
const NAME_PRIME = 0xfffffffffff179n;
/** V8 limits the size of a number, so a long key is taken in pieces. */
const PIECE = 1 << 20;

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

/** Loading node:crypto would take a fifth of a short run, and a loop over the key a twentieth. */
function nameOf(key: string): string {
  const pieces = Array.from({ length: Math.ceil(key.length / PIECE) }, (_, i) => key.slice(i * PIECE, (i + 1) * PIECE));
  const remainder = pieces.reduce((sum, piece) => (sum * 31n + numberOf(piece)) % NAME_PRIME, 0n);
  return `${remainder.toString(16)}.program`;
}

function numberOf(text: string): bigint {
  return BigInt(`0x${Buffer.from(text).toString("hex")}`);
}
