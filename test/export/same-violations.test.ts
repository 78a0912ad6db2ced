import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { policycheck, root } from "../support/command.js";
import { exported, review } from "./support.js";

const FIXTURES = join(root, "test/export/fixtures");
const OBJECTS = join(FIXTURES, "objects.yaml");
const lacksGator = spawnSync("gator", ["--version"]).error !== undefined && process.env.CI !== "true";

const POLICIES: [name: string, flags: string[]][] = [
  ["plain Rego", ["-p", join(FIXTURES, "policy"), "-d", join(FIXTURES, "data"), "--all-namespaces"]],
  ["YAML checks", ["-p", join(FIXTURES, "checks")]],
  ["the Kubernetes pack", ["-p", "builtin:kubernetes"]],
];

describe.each(POLICIES)("%s", (_, flags) => {
  test("gives the same findings from the exported templates", async () => {
    const { text } = await exported({}, ...flags);
    const results: Record<string, { msg: string }[]>[] = JSON.parse(
      (await policycheck(["test", OBJECTS, ...flags, "-o", "json"])).stdout,
    );
    const fromSources = results.flatMap((result) =>
      ["failure", "warning"].flatMap((level) => (result[`${level}s`] ?? []).map(({ msg }) => `${level}: ${msg}`)),
    );
    expect(fromSources.length).toBeGreaterThan(4);
    expect(await review(text, readFileSync(OBJECTS, "utf8"))).toEqual(fromSources.sort());
    // Gatekeeper follows data only through imports, and refuses other imports.
    expect(text.replace(/^ *(import data\.lib\.exported\.|#).*/gm, "")).not.toMatch(
      /(?<![\w."])data[.[]|import (rego|input)/,
    );
    expect(text).not.toContain("no rule reads");
  });

  test.skipIf(lacksGator)("gives the same violations in gator, which must be on the PATH", () => {
    const script = join(root, "scripts/compare-export.mjs");
    const { status, stdout, stderr } = spawnSync(process.execPath, [script, FIXTURES, ...flags], { encoding: "utf8" });
    expect(status, stdout + stderr).toBe(0);
  });
});
