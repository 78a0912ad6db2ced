import type { Place } from "../model/errors.js";
import { webAddress } from "../model/escape.js";
import type { Finding, Level } from "../model/finding.js";
import type { Report } from "../model/report.js";
import type { Rule, Severity } from "../model/rule.js";
import { rulesOf } from "./breakdown.js";
import { fingerprinter, identityOf, portablePath } from "./fingerprint.js";
import { jsonText, SortedKeys } from "./json-text.js";
import type { FormatOptions } from "./options.js";
import { errorText, exemptionText, fullMessage, resourceNames } from "./text.js";
import { allFindings, totalsOf } from "./totals.js";

const schema = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";

const sarifLevels: Partial<Record<Level, string>> = { failure: "error", warning: "warning" };

/** GitHub ranks alerts by this score. */
const scores: Partial<Record<Severity, string>> = { low: "2.0", medium: "5.5", high: "8.0", critical: "9.5" };

export function formatSarif(report: Report, { version, suppressExceptions }: FormatOptions): string {
  const rules = rulesOf(report);
  const indexes = new Map(rules.map(({ id }, index) => [id, index]));
  const fingerprint = fingerprinter();
  const results = allFindings(report, ["failure", "warning", "dryrun", "exception"])
    .filter(({ level }) => level !== "exception" || !suppressExceptions)
    .map((finding) => resultOf(finding, indexes.get(finding.rule.id), fingerprint(identityOf(finding))));
  const run = {
    tool: { driver: { name: "policycheck", version, rules: rules.map(descriptorOf) } },
    invocations: [invocationOf(report)],
    columnKind: "utf16CodeUnits",
    results,
  };
  return `${jsonText({ version: "2.1.0", $schema: schema, runs: [run] })}\n`;
}

function descriptorOf({ id, namespace, title, description, remediation, severity, helpUrl }: Rule): object {
  const help = [description, remediation].filter(Boolean).join("\n\n");
  return {
    id,
    shortDescription: messageOf(title || id),
    fullDescription: description ? messageOf(description) : undefined,
    help: help ? messageOf(help) : undefined,
    helpUri: webAddress(helpUrl),
    properties: { namespace, severity, "security-severity": severity && scores[severity] },
  };
}

function resultOf(finding: Finding, ruleIndex: number | undefined, fingerprint: string): object {
  const { level, rule, location, resource, metadata, exemption } = finding;
  const suppression = {
    kind: exemption?.by === "inline" ? "inSource" : "external",
    justification: exemptionText(finding),
  };
  return {
    ruleId: rule.id,
    ruleIndex,
    level: sarifLevels[level] ?? "note",
    message: messageOf(fullMessage(finding)),
    locations: [
      {
        physicalLocation: physicalLocation(location.file, location),
        logicalLocations:
          resource && resourceNames(finding).map((name) => ({ fullyQualifiedName: name, kind: "resource" })),
      },
    ],
    partialFingerprints: { "policycheck/v1": fingerprint },
    suppressions: level === "exception" ? [suppression] : undefined,
    // Nested, because SARIF gives the property `tags` a meaning of its own.
    properties: metadata && Object.keys(metadata).length > 0 ? { metadata: new SortedKeys(metadata) } : undefined,
  };
}

function invocationOf(report: Report): object {
  const { errors, failure, warning } = totalsOf(report);
  if (errors === 0) {
    const found = failure > 0 ? "Policy violations" : warning > 0 ? "Policy warnings" : "No policy violations";
    return { executionSuccessful: true, exitCode: failure > 0 ? 1 : 0, exitCodeDescription: `${found} found` };
  }
  return {
    executionSuccessful: false,
    exitCode: 3,
    exitCodeDescription: "Some inputs could not be checked",
    toolExecutionNotifications: report.errors.map((error) => ({
      level: "error",
      message: messageOf(errorText(error)),
      locations: error.file === undefined ? undefined : [{ physicalLocation: physicalLocation(error.file, error) }],
    })),
  };
}

function physicalLocation(file: string, { line = 0, column = 0 }: Place): object {
  const region = { startLine: line, startColumn: column >= 1 ? column : undefined, endLine: line };
  return { artifactLocation: { uri: uriOf(file) }, region: line >= 1 ? region : undefined };
}

function uriOf(file: string): string {
  const path = portablePath(file).toWellFormed().split("/").map(encodeURIComponent).join("/");
  if (path.startsWith("//")) return `file:${path}`;
  return path.startsWith("/") ? `file://${path}` : path.replace(/^([a-z])%3A\//i, "file:///$1:/");
}

/** In SARIF even plain text has syntax: `{0}` is a placeholder and `[text](target)` a link. */
function messageOf(text: string): { text: string } {
  return { text: text.replace(/\{\d+\}/g, "{$&}").replace(/(?<!\\)(\\*)\]\(/g, "$1$1\\](") };
}
