// A client of the runner's cache service, which holds blobs by key.
import { createHash } from "node:crypto";

const SERVICE = "/twirp/github.actions.results.api.v1.CacheService";
/** Compiling takes seconds, so a slower cache is no help. */
const TIMEOUT_MS = 10_000;
/** The service keeps blobs of different versions apart, whatever their keys. */
const VERSION = createHash("sha256").update("policycheck: programs as JSON in Brotli").digest("hex");
const { ACTIONS_RESULTS_URL, ACTIONS_RUNTIME_TOKEN, ACTIONS_CACHE_SERVICE_V2 } = process.env;

export const hasCacheService = Boolean(ACTIONS_RESULTS_URL && ACTIONS_RUNTIME_TOKEN && ACTIONS_CACHE_SERVICE_V2);

/**
 * @param {string} prefix
 * @returns {Promise<Buffer | undefined>} the newest blob whose key starts with the prefix
 */
export async function download(prefix) {
  const found = await call("GetCacheEntryDownloadURL", { key: prefix, restore_keys: [prefix] });
  if (!found.ok) return undefined;
  return Buffer.from(await (await send(found.signed_download_url ?? found.signedDownloadUrl)).arrayBuffer());
}

/**
 * Does nothing when the key is taken, or when the job may not write.
 * @param {string} key
 * @param {Buffer} body
 */
export async function upload(key, body) {
  const made = await call("CreateCacheEntry", { key });
  if (!made.ok) return;
  const headers = { "x-ms-blob-type": "BlockBlob" };
  await send(made.signed_upload_url ?? made.signedUploadUrl, { method: "PUT", headers, body });
  await call("FinalizeCacheEntryUpload", { key, size_bytes: String(body.length) });
}

/**
 * @param {string} method
 * @param {object} request
 * @returns {Promise<Record<string, any>>}
 */
async function call(method, request) {
  const response = await send(new URL(`${SERVICE}/${method}`, ACTIONS_RESULTS_URL), {
    method: "POST",
    headers: { "content-type": "application/json", authorization: `Bearer ${ACTIONS_RUNTIME_TOKEN}` },
    body: JSON.stringify({ ...request, version: VERSION }),
  });
  return response.json();
}

/**
 * @param {string | URL} url
 * @param {RequestInit} [request]
 */
async function send(url, request) {
  const response = await fetch(url, { ...request, signal: AbortSignal.timeout(TIMEOUT_MS) });
  if (!response.ok) throw Object.assign(new Error("the cache service refused"), { code: `HTTP ${response.status}` });
  return response;
}
