import { dump } from "js-yaml";
import { check } from "policycheck";
import { folder } from "../support/command.js";

/** One policy for all these tests, so that it is compiled once. */
export const OWN_POLICY = `package main

deny contains msg if {
	input.kind == "Pod"
	some container in input.spec.containers
	container.securityContext.privileged
	msg := sprintf("%s is privileged", [container.name])
}
`;

export function manifest(apiVersion: string, kind: string, fields: object = {}): object {
  return { apiVersion, kind, metadata: { name: "a" }, ...fields };
}

export function podSpec(privileged: boolean): object {
  return { containers: [{ name: "app", image: "example.com/app:1", securityContext: { privileged } }] };
}

export const yaml = (...documents: object[]): string => documents.map((document) => dump(document)).join("---\n");

export const CONFIG_MAP = yaml(manifest("v1", "ConfigMap"));
export const GOOD_POD = yaml(manifest("v1", "Pod", { spec: podSpec(false) }));
export const BAD_POD = yaml(manifest("v1", "Pod", { spec: podSpec(true) }));
export const RELEASE = yaml(manifest("helm.toolkit.fluxcd.io/v2", "HelmRelease", { spec: { values: {} } }));

/** Checks a new folder of these files with the built-in packs, unless the options say otherwise. */
export function checkFolder(files: Record<string, string>, options: object = {}) {
  return check({ cwd: folder(files), policy: ["builtin"], env: { PATH: process.env.PATH }, ...options });
}

export const withOwnPolicy = { policy: undefined, modules: { "main.rego": OWN_POLICY } };
