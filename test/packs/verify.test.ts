import { verify } from "policycheck";
import { expect, test } from "vitest";

test("the packs pass their own tests, which cover 95% of each", { timeout: 300_000 }, async () => {
  const { results, errors, coverage } = await verify({ policy: ["builtin"], coverage: true });
  expect(errors).toEqual([]);
  expect(results.flatMap(({ findings }) => findings)).toEqual([]);
  for (const pack of ["lib", "terraform", "kubernetes", "dockerfile", "compose", "azure"]) {
    const files = coverage?.files.filter(({ file }) => new RegExp(`\\b${pack}/`).test(file)) ?? [];
    const covered = files.reduce((sum, file) => sum + file.covered.length, 0);
    const uncovered = files.reduce((sum, file) => sum + file.uncovered.length, 0);
    expect(covered / (covered + uncovered), pack).toBeGreaterThanOrEqual(0.95);
  }
});
