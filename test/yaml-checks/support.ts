import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Finding, loadPolicy, type Policy, type Report } from "policycheck";

/** Compiles one file of checks. */
export async function loadChecks(text: string): Promise<Policy> {
  const cwd = mkdtempSync(join(tmpdir(), "policycheck-"));
  try {
    writeFileSync(join(cwd, "checks.yaml"), text);
    return await loadPolicy({ policy: ["checks.yaml"], cwd });
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

export function findings(report: Report, id: string): Finding[] {
  if (report.errors[0]) throw new Error(report.errors[0].message);
  if (!report.rules.some((rule) => rule.id === id)) throw new Error(`there is no check ${id}`);
  return report.results.flatMap((result) => result.findings).filter(({ rule }) => rule.id === id);
}

/** Each finding of one check as `level: message`, without the check's name. */
export function said(report: Report, id: string): string[] {
  return findings(report, id).map(({ level, message }) => `${level}: ${message.replace(` (${id})`, "")}`);
}

export function row(type: string, name: string, more: object = {}) {
  return { id: `/subscriptions/s1/resourceGroups/RG-A/providers/${type}/${name}`, type, name, properties: {}, ...more };
}

export function change(address: string, after: object | null, more: object = {}) {
  const [type, name] = address.split(".").slice(-2);
  return { address, mode: "managed", type, name, change: { actions: ["create"], after, after_unknown: {}, ...more } };
}

export function plan(...resource_changes: object[]) {
  return { format_version: "1.2", resource_changes };
}
