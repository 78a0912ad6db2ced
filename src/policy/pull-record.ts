import { existsSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { PolicyError } from "../model/errors.js";

/** It has no extension, so that nothing reads it as data or as an input. */
export const PULL_RECORD = ".policycheck-pull";

const FORMAT_VERSION = 1;

/** What one source has put in a folder. */
export interface Pulled {
  /** The SHA-256 of each file. */
  files: Record<string, string>;
  /** The files that are bundles of policies. */
  bundles: string[];
}

/** What `pull` has put in a folder, by source. */
export function readPullRecord(folder: string, cwd: string | undefined): Map<string, Pulled> {
  const file = join(folder, PULL_RECORD);
  if (!existsSync(resolve(cwd ?? "", file))) return new Map();
  try {
    const { version, sources } = JSON.parse(readFileSync(resolve(cwd ?? "", file), "utf8"));
    const record = new Map<string, Pulled>(Object.entries(sources));
    const isWhole = ({ files, bundles }: Pulled): boolean =>
      Boolean(files) && bundles.every((name) => typeof name === "string");
    if (version === FORMAT_VERSION && [...record.values()].every(isWhole)) return record;
  } catch {
    // The error below covers a file that does not parse.
  }
  throw new PolicyError("this record of pulled files is damaged or from a newer release; delete it and pull again", {
    file,
  });
}

export function pullRecordText(record: ReadonlyMap<string, Pulled>): string {
  return `${JSON.stringify({ version: FORMAT_VERSION, sources: Object.fromEntries(record) }, null, 2)}\n`;
}
