import { readFileSync } from "node:fs";
import { decodeText } from "../../input/decode.js";
import type { Unchecked } from "../../model/account.js";
import { isFile, type Repository } from "../repository.js";

/** The start of a file that git-crypt, age, GnuPG, Ansible Vault or OpenSSL has encrypted. */
const ENCRYPTED =
  /^(\0GITCRYPT|age-encryption\.org\/|-----BEGIN (AGE ENCRYPTED FILE|PGP MESSAGE)|\$ANSIBLE_VAULT;|Salted__|U2FsdGVk)/;
/** SOPS signs a file in whichever format it writes. */
const SOPS_SIGNATURE = /("mac"\s*:\s*"|^sops_mac=|^\s*mac\s*[:=]\s*)ENC\[AES256_GCM,/m;

export function isEncrypted(path: string, repository: Repository): boolean {
  try {
    if (!repository.holds(path) || !isFile(path)) return false;
    const bytes = readFileSync(path);
    // A binary header would be misread as UTF-16, in which PowerShell saves the text forms.
    return [bytes.toString("latin1"), decodeText(bytes)].some(
      (text) => ENCRYPTED.test(text) || SOPS_SIGNATURE.test(text),
    );
  } catch {
    // The evaluator says why the file cannot be read.
    return false;
  }
}

export function encryptedVariables(path: string, repository: Repository): Unchecked {
  return {
    file: repository.shown(path),
    code: "encrypted-variables",
    reason: "the file is encrypted (variables that no other file sets are unknown)",
    next: "decrypt it, or give the values with --var-file",
  };
}
