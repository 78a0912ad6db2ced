import type { Report } from "policycheck";
import { policycheck } from "./command.js";

/** One policy for the tests of configuration, waivers and baselines, so that it is compiled once. */
export const POLICY = `package main

# METADATA
# custom: {id: privileged}
deny contains msg if {
	some container in input.spec.containers
	container.privileged
	msg := sprintf("%s is privileged", [container.name])
}

# METADATA
# custom: {id: latest}
warn contains "an image is not pinned" if {
	some container in input.spec.containers
	endswith(container.image, ":latest")
}

# METADATA
# custom: {id: public}
deny contains msg if {
	some resource in input.resource_changes
	resource.change.after.acl == "public-read"
	msg := sprintf("%s is public", [resource.address])
}

# METADATA
# custom: {id: destroyable}
deny contains "a bucket can be destroyed" if {
	some resource in input.resource_changes
	resource.change.after.force_destroy
}

# METADATA
# custom: {id: sudo}
deny contains msg if {
	some instruction in input
	instruction.Cmd == "run"
	contains(instruction.Value[0], "sudo")
	msg := regex.find_n(\`sudo \\w+\`, instruction.Value[0], 1)[0]
}
`;

export function pod(name: string, ...containers: string[]): string {
  const items = containers.map((container) => `  - name: ${container}\n    privileged: true\n`).join("");
  return `kind: Pod\nmetadata:\n  name: ${name}\nspec:\n  containers:\n${items}`;
}

export function plan(buckets: Record<string, object>): string {
  const resource_changes = Object.entries(buckets).map(([address, after]) => ({
    address,
    type: "aws_s3_bucket",
    change: { actions: ["create"], after },
  }));
  return JSON.stringify({ format_version: "1.2", resource_changes });
}

export const PUBLIC = { acl: "public-read" };

export function verdicts({ results }: Report): string[] {
  return results.flatMap(({ findings }) => findings.map(({ level, message }) => `${level}: ${message}`));
}

/** Runs `policycheck test` with the piped format, which shows no lines. */
export async function check(cwd: string, ...args: string[]) {
  const run = await policycheck(["test", ...args], { cwd });
  const lines = run.stdout.split("\n").filter((line) => /^(FAIL|WARN|EXCP) /.test(line));
  return { ...run, lines: lines.map((line) => line.replace(" - main", "")) };
}
