import type { Work } from "../check/run.js";
import { withPlace } from "../model/errors.js";
import type { Output } from "./output.js";

/** A policy never writes files, so `report: html` in YAML checks only leads to a reminder. */
export function reportReminders({ assignments }: Work, outputs: readonly Output[]): string[] {
  const reminders = assignments
    .flatMap(({ checker }) => checker.ruleSets)
    .flatMap(({ wantedReports = [] }) => wantedReports)
    .filter((wanted) => !outputs.some(({ format }) => format === wanted.format))
    .map(({ format, file }) => withPlace(`to get the ${format} report, add -o ${format}:report.${format}`, { file }));
  return [...new Set(reminders)];
}
