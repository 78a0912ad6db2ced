import { decodeText } from "../input/decode.js";
import { borrowBytes, STANDARD_INPUT } from "../input/file-system.js";
import type { Report } from "../model/report.js";
import { failingOnUnchecked } from "../model/verdict.js";
import { withFormatOptions } from "../report/formats.js";
import { mergeReports } from "../report/merge.js";
import { readJsonReports } from "../report/read-json.js";
import type { CheckOptions } from "./options.js";
import { repositoryPaths } from "./repository.js";

/** Reads JSON reports, and merges them into the report of one run. */
export function readReports(
  paths: readonly string[],
  { failOnUnchecked }: Pick<CheckOptions, "failOnUnchecked">,
): Report {
  const report = mergeReports(paths.flatMap(reportsAt));
  return withFormatOptions(failOnUnchecked ? failingOnUnchecked(report) : report, { paths: repositoryPaths() });
}

function reportsAt(path: string): Report[] {
  const name = path === STANDARD_INPUT ? "standard input" : path;
  return readJsonReports(decodeText(borrowBytes(path, name)), name);
}
