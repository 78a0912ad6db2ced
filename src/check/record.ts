import type { Diagnostics, Result } from "../model/report.js";
import type { FileRecord } from "./account.js";
import type { MaskedSource } from "./secrets/frames.js";
import type { WaiverUse } from "./waivers/waiver.js";

/** What became of some or all of a run's files. */
export interface RunRecord extends Diagnostics {
  results: Result[];
  files: FileRecord[];
  waivers: WaiverUse;
  /** The files that findings point to, when `frames` asks for them. */
  sources: MaskedSource[];
}

export function emptyRecord(): RunRecord {
  const waivers = { used: [], tried: [], domains: [], inline: [] };
  return { results: [], errors: [], notices: [], unchecked: [], files: [], waivers, sources: [] };
}

export function addRecord(record: RunRecord, part: RunRecord): void {
  const append = (list: unknown[], more: readonly unknown[]): void => {
    for (const item of more) list.push(item);
  };
  for (const key of ["results", "errors", "notices", "unchecked", "files", "sources"] as const)
    append(record[key], part[key]);
  for (const key of ["used", "tried", "domains", "inline"] as const) append(record.waivers[key], part.waivers[key]);
}
