import { formatReport } from "policycheck";
import { describe, expect, test } from "vitest";
import { finding, lines, mixed, reportOf } from "./sample.js";

const sarifRun = (report = mixed) => JSON.parse(formatReport("sarif", report, { version: "1.2.3" })).runs[0];

describe("sarif", () => {
  test("lists each rule once, and points each result at its rule and line", () => {
    const { tool, results } = sarifRun();
    expect(tool.driver.rules.map(({ id }) => id)).toEqual(["limits", "main.warn", "no-privileged"]);
    expect(tool.driver.rules[2]).toMatchObject({
      shortDescription: { text: "Containers are not privileged" },
      helpUri: "https://example.org/no-privileged",
      properties: { "security-severity": "8.0" },
    });
    expect(results.map(({ ruleIndex, level }) => [ruleIndex, level])).toEqual([
      [2, "note"],
      [2, "error"],
      [1, "warning"],
    ]);
    expect(results[1].locations).toEqual([
      {
        physicalLocation: {
          artifactLocation: { uri: "web.yaml" },
          region: { startLine: 4, startColumn: 3, endLine: 4 },
        },
        logicalLocations: [{ fullyQualifiedName: "Pod/shop/web", kind: "resource" }],
      },
    ]);
  });

  test("marks a waived finding as suppressed", () => {
    expect(sarifRun().results[0].suppressions).toEqual([
      { kind: "external", justification: "waived until 2031-01-31: needs raw disks" },
    ]);
  });

  test.each([
    ["./k8s/a b#é.yaml", "k8s/a%20b%23%C3%A9.yaml"],
    ["k8s\\a.yaml", "k8s/a.yaml"],
    ["/srv/a.yaml", "file:///srv/a.yaml"],
    ["C:\\repo\\a.yaml", "file:///C:/repo/a.yaml"],
  ])("writes %s as a URI", (file, uri) => {
    const [result] = sarifRun(reportOf([finding({ location: { file } })])).results;
    expect(result.locations[0].physicalLocation).toEqual({ artifactLocation: { uri } });
  });
});

describe.each([
  ["sarif", (report) => sarifRun(report).results.map((result) => result.partialFingerprints["policycheck/v1"])],
  ["gitlab", (report) => JSON.parse(formatReport("gitlab", report)).map((entry) => entry.fingerprint)],
])("%s fingerprints", (_, fingerprints) => {
  test("survive a move to another line, and a new finding above", () => {
    const moved = finding({ location: { file: "./web.yaml", line: 40, column: 9 } });
    const [before] = fingerprints(reportOf([finding()]));
    expect(fingerprints(reportOf([finding({ message: "new" }), moved]))[1]).toBe(before);
  });

  test("differ between resources, and between repeats", () => {
    const report = reportOf([finding(), finding(), finding({ resource: { name: "Pod/shop/api" } })]);
    expect(new Set(fingerprints(report)).size).toBe(3);
  });
});

test("gitlab lists failures and warnings, and no exceptions", () => {
  expect(JSON.parse(formatReport("gitlab", mixed))).toEqual([
    {
      description: "web is privileged",
      check_name: "no-privileged",
      fingerprint: expect.stringMatching(/^[\da-f]{32}$/),
      severity: "critical",
      location: { path: "web.yaml", lines: { begin: 4 } },
    },
    expect.objectContaining({ check_name: "main.warn", severity: "minor" }),
  ]);
});

test("prometheus gives gauges by rule and by namespace, zeros included", () => {
  const report = reportOf([finding(), finding(), finding({ level: "dryrun" })]);
  expect(formatReport("prometheus", report).split("\n")).toEqual(
    expect.arrayContaining([
      "policycheck_success 0",
      "# TYPE policycheck_violations gauge",
      'policycheck_violations{rule="no-privileged",severity="high",action="deny"} 2',
      'policycheck_violations{rule="no-privileged",severity="high",action="dryrun"} 1',
      'policycheck_violations{rule="limits",severity="low",action="deny"} 0',
      'policycheck_namespace_violations{namespace="shop",action="deny"} 2',
    ]),
  );
  expect(formatReport("prometheus", reportOf([]))).toContain("\npolicycheck_success 1\n");
});

describe("markdown", () => {
  test("gives the verdict, counts by rule and namespace, and the findings", () => {
    const rule = "[`no-privileged`](https://example.org/no-privileged)";
    expect(formatReport("markdown", reportOf([finding()]))).toBe(
      lines(
        "## ❌ policycheck: Failed\n",
        "1 failure · 2 of 3 rules passed · 1 file checked\n",
        "### By rule\n",
        `| Rule | Severity | Failures |\n| --- | --- | --- |\n| ❌ ${rule} | high | 1 |\n`,
        "### By namespace or module\n",
        "| Name | Failures |\n| --- | --- |\n| `shop` | 1 |\n",
        "### Findings\n",
        "| Result | Where | Resource | Message | Rule |\n| --- | --- | --- | --- | --- |",
        `| ❌&nbsp;failure | \`web.yaml:4\` | \`Pod/shop/web\` | web is privileged | ${rule} |`,
      ),
    );
  });

  test("fits in a job summary, keeps the gravest findings, and says how many it left out", () => {
    const warnings = Array.from({ length: 20_000 }, () => finding({ level: "warning" }));
    const results = [warnings, [finding({ message: "the one failure" })]].map((findings, i) => ({
      file: `${i}.yaml`,
      namespace: "main",
      successes: 0,
      findings,
    }));
    const text = formatReport("markdown", reportOf([], { results }));
    expect(Buffer.byteLength(text)).toBeLessThan(1024 * 1024);
    expect(text).toContain("the one failure");
    expect(text).toContain(`…and ${20_001 - (text.split("&nbsp;").length - 1)} more.`);
  });
});
