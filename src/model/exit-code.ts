import { withKnownNames } from "../option-names.js";
import type { Level } from "./finding.js";
import type { Report } from "./report.js";

export const COULD_NOT_CHECK = 3;

/** conftest's codes: 0 or 1, and with `failOnWarn` 1 for warnings and 2 for failures. Errors give 3, whatever else. */
export function exitCode({ results, errors }: Report, options: { failOnWarn?: boolean | undefined } = {}): number {
  const { failOnWarn = false } = withKnownNames(options, { failOnWarn: true });
  if (errors.length > 0) return COULD_NOT_CHECK;
  const has = (wanted: Level): boolean =>
    results.some(({ findings }) => findings.some(({ level }) => level === wanted));
  if (has("failure")) return failOnWarn ? 2 : 1;
  return failOnWarn && has("warning") ? 1 : 0;
}
