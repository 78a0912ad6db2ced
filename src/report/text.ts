import type { Place } from "../model/errors.js";
import type { Finding } from "../model/finding.js";
import type { CheckError } from "../model/report.js";

export function joinLines(lines: readonly string[]): string {
  return lines.length === 0 ? "" : `${lines.join("\n")}\n`;
}

export function errorText({ message }: CheckError): string {
  return `could not check: ${message}`;
}

/** The message, and under it the lines that explain it. */
export function fullMessage(finding: Finding, message: string = shownMessage(finding)): string {
  return [message, ...(finding.explanation ?? [])].join("\n");
}

/** For formats that show only the message. A constraint's names neither the constraint nor the object. */
export function shownMessage({ message, action, rule, resource }: Finding): string {
  return action === undefined || resource === undefined ? message : `[${rule.id}] ${resource.name}: ${message}`;
}

/** `file:line:column`, as far as they are known. */
export function placeText({ file, line, column }: Place): string {
  if (file === undefined) return "";
  const name = file === "-" ? "<stdin>" : file;
  if (line === undefined) return name;
  return column === undefined ? `${name}:${line}` : `${name}:${line}:${column}`;
}

/** Every resource that a finding is about. */
export function resourceNames({ resource }: Finding): string[] {
  return resource === undefined ? [] : [resource.name, ...(resource.others ?? [])];
}

/** The resources, cut short when one message stands for many. */
export function resourceText(finding: Finding): string {
  const names = resourceNames(finding);
  return names.length > 4 ? `${names.slice(0, 3).join(", ")} and ${names.length - 3} more` : names.join(", ");
}

/** Why a finding does not count, when a waiver or baseline covers it. */
export function exemptionText({ exemption }: Finding): string | undefined {
  if (exemption === undefined) return undefined;
  const { by, reason, expires } = exemption;
  const how = { waiver: "waived", inline: "ignored inline", baseline: "in the baseline" }[by];
  return `${how}${expires ? ` until ${expires}` : ""}${reason ? `: ${reason}` : ""}`;
}
