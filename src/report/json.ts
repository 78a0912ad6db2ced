import type { Unchecked } from "../model/account.js";
import type { Finding, Level } from "../model/finding.js";
import type { CheckError, Report, Result } from "../model/report.js";
import type { Rule } from "../model/rule.js";
import { jsonText, SortedKeys } from "./json-text.js";
import { errorText } from "./text.js";
import { findingsAt } from "./totals.js";

/** Raised when a change would make an older policycheck misread a report. */
export const jsonVersion = 1;

/** In the order that they are written. */
export const jsonLists = [
  ["skipped", "skipped"],
  ["warnings", "warning"],
  ["failures", "failure"],
  ["exceptions", "exception"],
  ["dryruns", "dryrun"],
] as const satisfies readonly (readonly [string, Level])[];

/** conftest's array. It has no place for facts about the whole run, so the first entry carries them. */
export function formatJson({ results, rules, idle, off, errors, shard, unchecked, account }: Report): string {
  const catalogue = new Map(rules.map((rule) => [rule.id, rule]));
  const entries = [...results.map((result) => resultEntry(result, catalogue)), ...errors.map(errorEntry)];
  // A shard that was dealt no files must still show that it ran, and a run with no results what it did not check.
  if (entries.length === 0 && (shard || unchecked?.length)) entries.push({ filename: "", namespace: "", successes: 0 });
  if (entries[0] !== undefined)
    entries[0].policycheck = {
      version: jsonVersion,
      shard,
      rules: rules.map(ruleEntry),
      idle,
      off,
      unchecked: unchecked?.map(uncheckedEntry),
      account,
    };
  return `${jsonText(entries, "\t")}\n`;
}

type Entry = Record<string, unknown>;

function resultEntry(result: Result, catalogue: ReadonlyMap<string, Rule>): Entry {
  const { file, namespace, successes, test, prints } = result;
  const entry: Entry = { filename: file === "-" ? "" : file, namespace, successes };
  for (const [key, level] of jsonLists) {
    const findings = findingsAt(result, [level]);
    if (findings.length > 0) entry[key] = findings.map((finding) => findingEntry(finding, catalogue));
  }
  entry.test = test;
  if (prints?.length) entry.prints = prints;
  return entry;
}

function findingEntry(finding: Finding, catalogue: ReadonlyMap<string, Rule>): Entry {
  const { message, location, metadata, rule, resource, exemption, action, explanation } = finding;
  return {
    msg: message,
    loc: { file: location.file, line: location.line, column: location.column },
    metadata: metadata && Object.keys(metadata).length > 0 ? new SortedKeys(metadata) : undefined,
    rule: ruleReference(rule, catalogue.get(rule.id)),
    resource: resource && { name: resource.name, group: resource.group, others: resource.others },
    exemption: exemption && {
      by: exemption.by,
      level: exemption.level,
      reason: exemption.reason,
      expires: exemption.expires,
    },
    action,
    explanation: explanation?.length ? explanation : undefined,
  };
}

function uncheckedEntry({ file, line, resource, code, reason, next }: Unchecked): Entry {
  return { file, line, resource, code, reason, next };
}

function ruleEntry({ id, namespace, title, description, remediation, severity, helpUrl, file, line }: Rule): Entry {
  return { id, namespace, title, description, remediation, severity, helpUrl, file, line };
}

/** Leaves out the long fields that the list of rules already has. `null` says that this definition lacks one. */
function ruleReference(rule: Rule, listed: Rule | undefined): Entry {
  const entry = ruleEntry(rule);
  if (listed === undefined) return entry;
  for (const key of ["namespace", "title", "description", "remediation", "helpUrl"] as const) {
    entry[key] = rule[key] === listed[key] ? undefined : (rule[key] ?? null);
  }
  return entry;
}

/** Listed under `failures`, so that a consumer written for conftest does not take it for a pass. */
function errorEntry(error: CheckError): Entry {
  const { file, line, column, message } = error;
  const loc = file === undefined ? undefined : { file, line, column };
  return {
    filename: file === "-" ? "" : (file ?? ""),
    namespace: "",
    successes: 0,
    failures: [{ msg: errorText(error), loc, error: message }],
  };
}
