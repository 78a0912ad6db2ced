import type { Place } from "../model/errors.js";
import type { Finding } from "../model/finding.js";
import type { Report } from "../model/report.js";
import type { Severity } from "../model/rule.js";
import { fingerprinter, identityOf, portablePath } from "./fingerprint.js";
import { jsonText } from "./json-text.js";
import type { FormatOptions } from "./options.js";
import { errorText, fullMessage } from "./text.js";
import { allFindings } from "./totals.js";

const severities: Record<Severity, string> = {
  info: "info",
  low: "minor",
  medium: "major",
  high: "critical",
  critical: "blocker",
};

/** A Code Quality report. It has no way to mark an entry as waived, so exceptions are left out. */
export function formatGitlab(report: Report, options: FormatOptions): string {
  const fingerprint = fingerprinter();
  const errors = report.errors.map((error) => ({
    description: errorText(error),
    check_name: "policycheck.error",
    fingerprint: fingerprint([portablePath(error.file ?? "", options), error.message]),
    severity: "blocker",
    location: locationOf(error, options),
  }));
  const findings = allFindings(report, ["failure", "warning", "dryrun"]).map((finding) => ({
    description: fullMessage(finding),
    check_name: finding.rule.id,
    fingerprint: fingerprint(identityOf(finding, options)),
    severity: severityOf(finding),
    location: locationOf(finding.location, options),
  }));
  return `${jsonText([...errors, ...findings], "\t")}\n`;
}

/** What does not fail the run never ranks above what does. */
function severityOf({ level, rule }: Finding): string {
  if (level === "failure") return severities[rule.severity ?? "medium"];
  return level === "dryrun" || rule.severity === "info" ? "info" : "minor";
}

function locationOf({ file = ".", line = 1 }: Place, options: FormatOptions): object {
  return { path: portablePath(file, options), lines: { begin: line } };
}
