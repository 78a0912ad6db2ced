import { relative, resolve } from "node:path";
import type { Finding } from "../model/finding.js";
import { sha256 } from "../sha256.js";
import type { FormatOptions } from "./options.js";

/** What makes a finding the same one in a later run. It holds no line, so the finding may move. */
export function identityOf({ rule, location, resource, message }: Finding, options: FormatOptions): string[] {
  return [rule.id, portablePath(location.file, options), resource?.name ?? "", message];
}

/** Gives each identity a fingerprint. A repeat gets a new one, since code scanners drop what they have seen. */
export function fingerprinter(): (identity: readonly string[]) => string {
  const seen = new Map<string, number>();
  return (identity) => {
    const key = JSON.stringify(identity);
    const repeats = seen.get(key) ?? 0;
    seen.set(key, repeats + 1);
    return sha256(`${key}${repeats}`, "hex").slice(0, 32);
  };
}

/** The path as a repository spells it, whichever system ran the check. One outside the repository stays as it is. */
export function portablePath(file: string, { paths }: FormatOptions): string {
  const isFile = file !== "-" && file !== "Combined";
  const inRepository = paths && isFile ? relative(paths.repository, resolve(paths.cwd, file)) || "." : file;
  const path = /^\.\.([/\\]|$)/.test(inRepository) ? file : inRepository;
  return path.replaceAll("\\", "/").replace(/^(\.\/)+/, "");
}
