import { readFileSync } from "node:fs";
import { join } from "node:path";
import { lazyDependency } from "../assets.js";
import { saveInCache } from "../cache-folder.js";

const crypto = lazyDependency<typeof import("node:crypto")>("node:crypto");

const EXTENSION = ".program";
const DIGEST_LENGTH = 64;
const MOST_ENTRIES = 500;

export interface CacheEntry<Facts> {
  facts: Facts;
  wasm: Uint8Array<ArrayBuffer>;
}

export function sha256(...parts: (string | Uint8Array)[]): string {
  const hash = crypto().createHash("sha256");
  for (const part of parts) hash.update(part);
  return hash.digest("hex");
}

/** An entry is a digest of its key and contents, a line of JSON, and the module. A damaged one is a miss. */
export function readEntry<Facts>(folder: string, key: string): CacheEntry<Facts> | undefined {
  let file: Buffer<ArrayBuffer>;
  try {
    file = readFileSync(join(folder, key + EXTENSION));
  } catch {
    return undefined;
  }
  const contents = file.subarray(DIGEST_LENGTH);
  if (file.toString("latin1", 0, DIGEST_LENGTH) !== sha256(key, contents)) return undefined;
  const lineEnd = contents.indexOf("\n");
  return { facts: JSON.parse(contents.toString("utf8", 0, lineEnd)), wasm: contents.subarray(lineEnd + 1) };
}

export function writeEntry<Facts>(folder: string, key: string, { facts, wasm }: CacheEntry<Facts>): void {
  const contents = Buffer.concat([Buffer.from(`${JSON.stringify(facts)}\n`), wasm]);
  saveInCache(folder, key + EXTENSION, Buffer.concat([Buffer.from(sha256(key, contents)), contents]), MOST_ENTRIES);
}
