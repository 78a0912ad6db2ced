import type { Work } from "../check/run.js";
import type { Notice } from "../model/notice.js";
import type { Output } from "./output.js";

/** A policy never writes files, so `report: html` in YAML checks only leads to a reminder. */
export function reportReminders({ assignments }: Work, outputs: readonly Output[]): Notice[] {
  return assignments
    .flatMap(({ checker }) => checker.ruleSets)
    .flatMap(({ wantedReports = [] }) => wantedReports)
    .filter((wanted) => !outputs.some(({ format }) => format === wanted.format))
    .map(({ format, file }) => ({
      code: "report-wanted",
      message: `to get the ${format} report, add -o ${format}:report.${format}`,
      file,
    }));
}
