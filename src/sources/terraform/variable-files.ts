import { readFileSync } from "node:fs";
import { basename, dirname } from "node:path";
import type { Unchecked } from "../../model/account.js";
import type { Unit } from "../rendering.js";
import { isFile, type Repository } from "../repository.js";
import { uncheckedFiles } from "../unchecked-files.js";
import { automaticVariableFiles, moduleFiles, VARIABLE_FILE } from "./module-folder.js";

/** The start of a file that git-crypt, age, GnuPG, Ansible Vault or OpenSSL has encrypted. */
const ENCRYPTED =
  /^(\0GITCRYPT|age-encryption\.org\/|-----BEGIN (AGE ENCRYPTED FILE|PGP MESSAGE)|\$ANSIBLE_VAULT;|Salted__|U2FsdGVk)/;
const SOPS_SIGNATURE = /("mac"\s*:\s*"|^sops_mac=|^\s*mac\s*[:=]\s*)ENC\[AES256_GCM,/m;

export function isEncrypted(path: string, repository: Repository): boolean {
  try {
    const text = repository.holds(path) && isFile(path) ? readFileSync(path, "latin1") : "";
    return ENCRYPTED.test(text) || SOPS_SIGNATURE.test(text);
  } catch {
    // The evaluator says why the file cannot be read.
    return false;
  }
}

export function encryptedVariables(path: string, repository: Repository): Unchecked {
  return {
    file: repository.shown(path),
    code: "encrypted-variables",
    reason: "the file is encrypted, so the variables that no other file sets are unknown",
    next: "decrypt it, or give the values with --var-file",
  };
}

/** `given` has the absolute paths of the files that the user gave with --var-file. */
export function unusedVariableFiles(
  files: readonly string[],
  given: readonly string[],
  repository: Repository,
): Unchecked[] {
  const cause = {
    code: "unused-variables",
    reason: "the module was evaluated without these variables",
    next: "give them with --var-file",
  };
  const isLoaded = (path: string): boolean =>
    moduleFiles(dirname(path)).length > 0 && automaticVariableFiles(dirname(path)).includes(basename(path));
  const isUnused = (path: string): boolean => VARIABLE_FILE.test(path) && !given.includes(path) && !isLoaded(path);
  return uncheckedFiles(files, isUnused, cause, repository);
}

/** A variable file that lies apart from every module has nothing to render, but must be accounted for. */
export function strayVariables(file: string, given: readonly string[], repository: Repository): Unit {
  const unchecked = unusedVariableFiles([file], given, repository);
  return {
    folder: dirname(repository.absolute(file)),
    files: [file],
    render: async () => ({ files: [], unchecked, superseded: unchecked.length === 0 }),
  };
}
