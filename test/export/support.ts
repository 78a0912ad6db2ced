import { loadPolicy, parse } from "policycheck";
import { expect } from "vitest";
import { findings, stream } from "../gatekeeper/support.js";
import { folder, policycheck } from "../support/command.js";

export interface Constraint {
  kind: string;
  metadata: { name: string; annotations: Record<string, string> };
  spec: { enforcementAction: string; match?: { kinds?: { apiGroups: string[]; kinds: string[] }[] } };
}

export const rego = (...rules: string[]) => ({ "policy/main.rego": `package main\n\n${rules.join("\n\n")}\n` });

export const tryExport = (files: Record<string, string>, ...args: string[]) =>
  policycheck(["export", "gatekeeper", ...args], { cwd: folder(files) });

export async function exported(files: Record<string, string>, ...args: string[]) {
  const { status, stdout, stderr } = await tryExport(files, ...args);
  expect(status, stderr).toBe(0);
  const objects = [parse(stdout, { name: "exported.yaml" })].flat() as unknown as Constraint[];
  const constraints = objects.filter((object) => object && object.kind !== "ConstraintTemplate");
  return { text: stdout, stderr, constraints };
}

export const idOf = ({ metadata }: Constraint) => metadata.annotations["policycheck/rule"];

/** What the exported constraints find, each as its level and message. */
export async function review(text: string, objects: string | unknown[]): Promise<string[]> {
  const policy = await loadPolicy({ policy: ["exported.yaml"], cwd: folder({ "exported.yaml": text }) });
  const input = typeof objects === "string" ? objects : stream(...objects);
  const report = await policy.checkText(input, { name: "objects.yaml", locate: false });
  expect(report.errors).toEqual([]);
  return findings(report)
    .map(({ level, message }) => `${level}: ${message}`)
    .sort();
}
