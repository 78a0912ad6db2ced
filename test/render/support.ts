import { spawnSync } from "node:child_process";
import { type CheckOptions, check, type Report } from "policycheck";
import { folder } from "../support/command.js";

/** With CI=true a missing tool fails the tests that need it. */
export function lacks(tool: string): boolean {
  return spawnSync(tool, ["version"]).error !== undefined && process.env.CI !== "true";
}

/** Checks a new folder of these files, with the built-in packs unless it has policies. */
export function checkFolder(files: Record<string, string>, options: CheckOptions = {}): Promise<Report> {
  return check({ cwd: folder(files), ...options });
}

/** Each finding of a rule as `level file:line message`, without what the rule expected. */
export function found({ results }: Report, rule: string): string[] {
  return results
    .flatMap(({ findings }) => findings)
    .filter((finding) => finding.rule.id === rule)
    .map(({ level, location, message }) => {
      const said = message.replace(/: expected .*?( \(in .*\))?$/, "$1");
      return `${level} ${location.file}:${location.line} ${said}`;
    });
}

export function unchecked(report: Report): string[] {
  return (report.unchecked ?? []).map(({ code, file, line }) => `${code} ${file}${line ? `:${line}` : ""}`);
}
