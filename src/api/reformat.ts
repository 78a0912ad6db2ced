import { decodeText } from "../input/decode.js";
import { borrowBytes, STANDARD_INPUT } from "../input/file-system.js";
import type { Report } from "../model/report.js";
import { failingOnUnchecked } from "../model/verdict.js";
import { mergeReports } from "../report/merge.js";
import { readJsonReport } from "../report/read-json.js";
import type { CheckOptions } from "./options.js";

/** Reads JSON reports, and merges them into the report of one run. */
export function readReports(
  paths: readonly string[],
  { failOnUnchecked }: Pick<CheckOptions, "failOnUnchecked">,
): Report {
  const report = mergeReports(paths.map(readReport));
  return failOnUnchecked ? failingOnUnchecked(report) : report;
}

function readReport(path: string): Report {
  const name = path === STANDARD_INPUT ? "standard input" : path;
  return readJsonReport(decodeText(borrowBytes(path, name)), name);
}
