import type { Level } from "./finding.js";
import { declareOptions, type ValuesOf, validOptions } from "./option.js";
import { SWITCH } from "./option-types.js";
import type { Report } from "./report.js";

export const COULD_NOT_CHECK = 3;

export const EXIT_OPTIONS = declareOptions({
  failOnWarn: { type: SWITCH, help: "exit 1 for warnings, and 2 for failures", conftest: true },
});

/** conftest's codes: 0 or 1, and with `failOnWarn` 1 for warnings and 2 for failures. Errors give 3, whatever else. */
export function exitCode({ results, errors }: Report, options: ValuesOf<typeof EXIT_OPTIONS> = {}): number {
  const { failOnWarn = false } = validOptions(EXIT_OPTIONS, options);
  if (errors.length > 0) return COULD_NOT_CHECK;
  const has = (wanted: Level): boolean =>
    results.some(({ findings }) => findings.some(({ level }) => level === wanted));
  if (has("failure")) return failOnWarn ? 2 : 1;
  return failOnWarn && has("warning") ? 1 : 0;
}
