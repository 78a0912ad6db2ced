import { cpSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

export const here = dirname(fileURLToPath(import.meta.url));
export const policycheck = [process.execPath, join(here, "..", "..", "dist", "policycheck.cjs")];

/**
 * @param {string} cwd
 * @param {Record<string, string>} files
 */
export function write(cwd, files) {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    writeFileSync(join(cwd, name), text);
  }
}

/**
 * @param {string} cwd
 * @param {string} policy a folder of ./policy
 */
export function usePolicy(cwd, policy) {
  cpSync(join(here, "policy", policy), join(cwd, "policy"), { recursive: true });
}
