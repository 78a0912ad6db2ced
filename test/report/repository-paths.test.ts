import { join } from "node:path";
import { formatReport } from "policycheck";
import { expect, test } from "vitest";
import { folder, policycheck } from "../support/command.js";

test("GitLab and SARIF get paths from the repository's root, however the input was named", async () => {
  const root = folder({ ".git/HEAD": "", "services/api/Dockerfile": "FROM alpine:3.20\nUSER root\n" });
  const runs = [
    [root, "services/api/Dockerfile"],
    [root, join(root, "services", "api", "Dockerfile")],
    [join(root, "services"), "api"],
  ];
  for (const [format, shown] of [
    ["gitlab", '"path": "services/api/Dockerfile"'],
    ["sarif", '"uri":"services/api/Dockerfile"'],
  ]) {
    const outputs = await Promise.all(
      runs.map(
        async ([cwd, path]) => (await policycheck(["test", path, "-p", "builtin", "-o", format], { cwd })).stdout,
      ),
    );
    expect(outputs[0]).toContain(shown);
    expect(new Set(outputs).size).toBe(1);
  }
});

test("SARIF stays within what GitHub takes, keeps the failures, and says what it left out", () => {
  const finding = (level, i) => ({
    level,
    message: `${i}`,
    rule: { id: "a", namespace: "main" },
    location: { file: "a.yaml" },
  });
  const warnings = Array.from({ length: 25_001 }, (_, i) => finding("warning", i));
  const results = [warnings, [finding("failure", 0)]].map((findings) => ({
    file: "a.yaml",
    namespace: "main",
    successes: 0,
    findings,
  }));
  const [run] = JSON.parse(formatReport("sarif", { results, rules: [], errors: [], notices: [] })).runs;
  expect([run.results.length, run.results[0].level]).toEqual([25_000, "error"]);
  expect(new Set(run.results.map(({ partialFingerprints }) => partialFingerprints.primaryLocationLineHash)).size).toBe(
    25_000,
  );
  expect(run.invocations[0].toolExecutionNotifications[0].message.text).toContain("2 more findings are left out");
});
