// Keeps compiled policies between jobs. A compiled policy gives the verdict, so a pull request must not be able to supply one.
import { createHash, randomUUID } from "node:crypto";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { brotliCompressSync, brotliDecompressSync, constants } from "node:zlib";
import { download, hasCacheService, upload } from "./cache-service.mjs";

const PROGRAM = /^[\w-]+\.program$/;
/** Each change to a policy leaves a program behind that nothing will use again. */
const MOST_PROGRAMS = 30;
/** Programs have most of their code in common, which a window of 16 MB finds. */
const BROTLI = { params: { [constants.BROTLI_PARAM_QUALITY]: 4, [constants.BROTLI_PARAM_LGWIN]: 24 } };

/**
 * Makes a new folder outside the checkout, and fills it with the programs that an earlier job saved.
 * @param {string[]} step what tells this step from others that compile other policies
 * @param {boolean} isKept false leaves the folder empty, and saves nothing
 * @returns {Promise<{folder: string, close: () => Promise<void>}>} `close` saves what is new, and removes the folder
 */
export async function openCache(step, isKept) {
  // The user's own cache folder would be shared with other jobs on a runner that is not wiped.
  const folder = mkdtempSync(join(process.env.RUNNER_TEMP || tmpdir(), "policycheck-"));
  const remove = async () => rmSync(folder, { recursive: true, force: true });
  if (!isKept || !hasCacheService) return { folder, close: remove };
  const { GITHUB_WORKFLOW, GITHUB_JOB } = process.env;
  const scope = createHash("sha256").update(JSON.stringify([GITHUB_WORKFLOW, GITHUB_JOB, ...step]));
  const prefix = `policycheck-${scope.digest("hex").slice(0, 16)}-`;
  /** Newest first. @type {string[]} */
  const restored = [];

  await attempt("restored", async () => {
    const blob = await download(prefix);
    for (const [name, content] of blob ? JSON.parse(brotliDecompressSync(blob).toString()) : []) {
      if (!PROGRAM.test(name)) continue;
      writeFileSync(join(folder, name), Buffer.from(content, "base64"));
      restored.push(name);
    }
  });

  const save = () =>
    attempt("saved", async () => {
      const present = readdirSync(folder).filter((name) => PROGRAM.test(name));
      const added = present.filter((name) => !restored.includes(name));
      if (added.length === 0 || !isTrustedJob()) return;
      const names = [...added, ...restored.filter((name) => present.includes(name))];
      const programs = names
        .slice(0, Math.max(MOST_PROGRAMS, added.length))
        .map((name) => [name, readFileSync(join(folder, name), "base64")]);
      await upload(prefix + randomUUID(), brotliCompressSync(JSON.stringify(programs), BROTLI));
    });
  return { folder, close: () => save().then(remove) };
}

/** Other events on the default branch, such as pull_request_target, may have checked out a pull request's files. */
function isTrustedJob() {
  const { GITHUB_EVENT_NAME, GITHUB_EVENT_PATH = "", GITHUB_REF } = process.env;
  if (GITHUB_EVENT_NAME !== "push") return false;
  const { repository } = JSON.parse(readFileSync(GITHUB_EVENT_PATH, "utf8"));
  return GITHUB_REF === `refs/heads/${repository?.default_branch}`;
}

/**
 * A cache that fails costs only time. The error's message is left out, since it may hold a signed URL.
 * @param {string} done
 * @param {() => Promise<void>} work
 */
async function attempt(done, work) {
  try {
    await work();
  } catch (error) {
    console.log(`The compile cache was not ${done} (${error.code ?? error.cause?.code ?? error.name}).`);
  }
}
