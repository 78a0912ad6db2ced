import { createHash } from "node:crypto";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { brotliCompress, constants } from "node:zlib";
import { dist } from "./files.mjs";
import { importSource } from "./source.mjs";

/** Brotli makes these a quarter smaller than the tarball's gzip would. Few runs load them, and those pay to inflate them. */
const FILES = ["formats.wasm", "formats.memory"];
const PARAMETERS = { [constants.BROTLI_PARAM_QUALITY]: 10, [constants.BROTLI_PARAM_LGWIN]: 24 };
const MOST_KEPT = 10;

/** Compressing takes a minute, so the results are kept in the user's cache, which outlasts `npm ci` as Go's does. */
export async function compressRarePrograms() {
  const { defaultCacheDir, readFromCache, saveInCache } = await importSource(
    "cache",
    'export * from "./cache-folder.js";',
  );
  const cache = defaultCacheDir();
  const compress = async (/** @type {string} */ file) => {
    const bytes = readFileSync(join(dist, file));
    const entry = `${createHash("sha256").update(JSON.stringify(PARAMETERS)).update(bytes).digest("hex")}.br`;
    let compressed = cache && readFromCache(cache, entry);
    if (!compressed) {
      console.error(`Compressing ${file}`);
      compressed = await promisify(brotliCompress)(bytes, { params: PARAMETERS });
      if (cache) saveInCache(cache, entry, compressed, MOST_KEPT);
    }
    writeFileSync(join(dist, `${file}.br`), compressed);
    rmSync(join(dist, file));
  };
  await Promise.all(FILES.map(compress));
}
