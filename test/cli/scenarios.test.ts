import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { load } from "js-yaml";
import { describe, expect, test } from "vitest";
import { policycheck, root } from "../support/command.js";

const scenarios = join(root, "test", "scenarios");

// Each folder holds inputs, policies, and a scenario.yaml of commands with what they must print.
describe.each(readdirSync(scenarios))("%s", (name) => {
  const cwd = join(scenarios, name);
  for (const step of load(readFileSync(join(cwd, "scenario.yaml"), "utf8"))) {
    test(step.name, async () => {
      const run = await policycheck(step.args.split(" "), { cwd, stdin: step.stdin, env: step.env });
      for (const stream of ["stderr", "stdout"]) {
        if (stream in step) expect(run[stream]).toBe(step[stream]);
        if (`${stream} includes` in step) expect(run[stream]).toContain(step[`${stream} includes`]);
      }
      expect(run.stderr).not.toContain("this is a bug");
      expect(run.status).toBe(step.status);
    });
  }
});
