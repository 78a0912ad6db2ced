import { uncheckedByReason } from "../model/account.js";
import type { Place } from "../model/errors.js";
import { webAddress } from "../model/escape.js";
import type { Finding, Level } from "../model/finding.js";
import type { Report } from "../model/report.js";
import type { Rule, Severity } from "../model/rule.js";
import { exitCode, type Status, statusOf } from "../model/verdict.js";
import { gravestFirst, rulesOf } from "./breakdown.js";
import { fingerprinter, identityOf, portablePath } from "./fingerprint.js";
import { jsonText, SortedKeys } from "./json-text.js";
import type { FormatOptions } from "./options.js";
import { errorText, exemptionText, fullMessage, resourceNames } from "./text.js";
import { allFindings } from "./totals.js";

const schema = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";

const sarifLevels: Partial<Record<Level, string>> = { failure: "error", warning: "warning" };

/** GitHub ranks alerts by this score. */
const scores: Partial<Record<Severity, string>> = { low: "2.0", medium: "5.5", high: "8.0", critical: "9.5" };

/** GitHub refuses a whole file that has more results than this, or more locations in one place. */
const mostResults = 25_000;
const mostLocations = 1000;

const descriptions: Record<Status, string> = {
  error: "Some inputs could not be checked",
  failure: "Policy violations found",
  empty: "Nothing was checked",
  partial: "No policy violations found in this shard",
  unchecked: "No policy violations found, but not everything was checked",
  warning: "Policy warnings found",
  idle: "No rule applied",
  passed: "No policy violations found",
};

export function formatSarif(report: Report, options: FormatOptions): string {
  const { version, suppressExceptions } = options;
  const rules = rulesOf(report);
  const indexes = new Map(rules.map(({ id }, index) => [id, index]));
  const fingerprint = fingerprinter();
  const findings = allFindings(report, [
    "failure",
    "warning",
    "dryrun",
    ...(suppressExceptions ? [] : ["exception" as const]),
  ]);
  const kept = findings.length > mostResults ? gravestFirst(findings).slice(0, mostResults) : findings;
  const results = kept.map((finding) =>
    resultOf(finding, indexes.get(finding.rule.id), fingerprint(identityOf(finding, options)), options),
  );
  const run = {
    tool: { driver: { name: "policycheck", version, rules: rules.map(descriptorOf) } },
    invocations: [invocationOf(report, findings.length - kept.length, options)],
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

function resultOf(
  finding: Finding,
  ruleIndex: number | undefined,
  fingerprint: string,
  options: FormatOptions,
): object {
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
        physicalLocation: physicalLocation(location.file, location, options),
        logicalLocations:
          resource && resourceNames(finding).map((name) => ({ fullyQualifiedName: name, kind: "resource" })),
      },
    ],
    // GitHub reads only `primaryLocationLineHash` to follow an alert from one run to the next.
    partialFingerprints: { "policycheck/v1": fingerprint, primaryLocationLineHash: fingerprint },
    suppressions: level === "exception" ? [suppression] : undefined,
    // Nested, because SARIF gives the property `tags` a meaning of its own.
    properties: metadata && Object.keys(metadata).length > 0 ? { metadata: new SortedKeys(metadata) } : undefined,
  };
}

function invocationOf(report: Report, leftOut: number, options: FormatOptions): object {
  const status = statusOf(report);
  const notifications = [
    ...report.errors.map((error) =>
      notification("error", errorText(error), error.file === undefined ? [] : [error], options),
    ),
    ...uncheckedByReason(report.unchecked).map(({ reason, next, items }) =>
      notification("warning", `not checked, since ${reason}; ${next}`, items, options),
    ),
    ...(leftOut > 0
      ? [
          notification(
            "warning",
            `${leftOut} more findings are left out, since GitHub refuses over ${mostResults}`,
            [],
            options,
          ),
        ]
      : []),
  ];
  return {
    executionSuccessful: status !== "error",
    exitCode: exitCode(report),
    exitCodeDescription: descriptions[status],
    toolExecutionNotifications: notifications.length > 0 ? notifications : undefined,
  };
}

function notification(level: string, text: string, places: readonly Place[], options: FormatOptions): object {
  const locations = places
    .slice(0, mostLocations)
    .map((place) => ({ physicalLocation: physicalLocation(place.file ?? "", place, options) }));
  return { level, message: messageOf(text), locations: locations.length > 0 ? locations : undefined };
}

function physicalLocation(file: string, { line = 0, column = 0 }: Place, options: FormatOptions): object {
  const region = { startLine: line, startColumn: column >= 1 ? column : undefined, endLine: line };
  return { artifactLocation: { uri: uriOf(portablePath(file, options)) }, region: line >= 1 ? region : undefined };
}

function uriOf(file: string): string {
  const path = file.toWellFormed().split("/").map(encodeURIComponent).join("/");
  if (path.startsWith("//")) return `file:${path}`;
  return path.startsWith("/") ? `file://${path}` : path.replace(/^([a-z])%3A\//i, "file:///$1:/");
}

/** In SARIF even plain text has syntax: `{0}` is a placeholder and `[text](target)` a link. */
function messageOf(text: string): { text: string } {
  return { text: text.replace(/\{\d+\}/g, "{$&}").replace(/(?<!\\)(\\*)\]\(/g, "$1$1\\](") };
}
