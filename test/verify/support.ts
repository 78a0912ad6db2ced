import type { Report } from "policycheck";

export const policy = `package main

deny contains msg if {
	input.kind == "Pod"
	msg := sprintf("%s is a bare Pod", [input.name])
}

warn contains "too many replicas" if {
	input.kind == "Deployment"
	input.replicas > 9
}
`;

export function verdictsOf({ results }: Report) {
  return Object.fromEntries(results.map(({ test, findings }) => [test, findings[0]?.level ?? "passed"]));
}

export function explanationOf({ results }: Report, name: string) {
  return results.find(({ test }) => test?.endsWith(`.${name}`))?.findings[0]?.explanation;
}
