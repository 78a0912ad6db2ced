import { stripVTControlCharacters } from "node:util";
import { formatReport } from "policycheck";
import { expect, test } from "vitest";
import { finding, lines, manifest, mixed, reportOf, tests } from "./sample.js";

function frameAt(source: string, line: number, column: number | undefined) {
  const report = reportOf([finding({ location: { file: "web.yaml", line, column } })]);
  const text = formatReport("pretty", report, { width: 60, sourceText: () => source });
  return text.split("\n").flatMap((row) => (row.includes("│") ? [row.slice(8)] : []));
}

test("groups findings by file, in the order of their lines", () => {
  expect(formatReport("pretty", mixed, { width: 60, sourceText: () => manifest })).toBe(
    lines(
      "db.yaml ──────────────────────────────────────── 1 exception",
      "",
      "  EXCP  db is privileged",
      "        db.yaml:9:3 · Pod/billing/db",
      "        waived until 2031-01-31: needs raw disks",
      "        no-privileged · high · policy/pods.rego:12",
      "        https://example.org/no-privileged",
      "",
      "web.yaml ────────────────────────────── 1 failure, 1 warning",
      "",
      '  WARN  image "nginx" has no <tag>',
      "        web.yaml:3:3 · Pod/shop/web",
      "        2 │ spec:",
      "        3 │   image: nginx",
      "          │   ^^^^^^^^^^^^",
      "        4 │   privileged: true",
      "        main.warn",
      "",
      "  FAIL  web is privileged",
      "        web.yaml:4:3 · Pod/shop/web",
      "        3 │   image: nginx",
      "        4 │   privileged: true",
      "          │   ^^^^^^^^^^^^^^^^",
      "        5 │   restartPolicy: Never",
      "        no-privileged · high · policy/pods.rego:12",
      "        https://example.org/no-privileged",
      "",
      "✖ Failed  1 failure · 1 warning · 1 exception · 1 of 3 rules passed · 2 files checked",
    ),
  );
});

test("a clean run is one line", () => {
  expect(formatReport("pretty", reportOf([]))).toBe("✔ Passed  3 of 3 rules passed · 1 file checked\n");
});

test("colour changes nothing else", () => {
  const [plain, coloured] = [false, true].map((color) =>
    formatReport("pretty", mixed, { color, sourceText: () => manifest }),
  );
  expect(coloured).toContain("\x1b[1;31mFAIL");
  expect(stripVTControlCharacters(coloured as string)).toBe(plain);
});

test("frames a window of a 50 MB line", () => {
  const filler = '"key":"value",'.repeat(1_800_000);
  expect(frameAt(`{${filler}"acl":"public",${filler}"end":1}`, 1, filler.length + 2)).toEqual([
    '1 │ …","key":"value","acl":"public","key":"value","…',
    "  │                  ^^^^^^^^^^^^^^",
  ]);
});

test("the marker stays under its text after tabs and wide characters", () => {
  expect(frameAt("\t名前: x\r\n", 1, 6)).toEqual(["1 │   名前: x", "  │         ^"]);
});

test("marks the whole line when the column is unknown, and nothing past the end of the file", () => {
  expect(frameAt("  USER root", 1, undefined)).toEqual(["1 │   USER root", "  │   ^^^^^^^^^"]);
  expect(frameAt("one line\n", 2, 1)).toEqual([]);
});

test("wraps a long message at spaces", () => {
  const report = reportOf([finding({ message: "expected a memory limit of at most 2Gi, but found none" })]);
  expect(formatReport("pretty", report, { width: 40 })).toContain(
    lines("  FAIL  expected a memory limit of at", "        most 2Gi, but found none"),
  );
});

test("sums up many findings by rule and by namespace", () => {
  const findings = Array.from({ length: 10 }, (_, i) =>
    finding({ level: i < 3 ? "warning" : "failure", resource: { name: `Pod/${i}`, group: i < 4 ? "dev" : "shop" } }),
  );
  expect(formatReport("pretty", reportOf(findings))).toContain(
    lines(
      "By rule                 Failures  Warnings",
      "  no-privileged                7         3",
      "",
      "By namespace or module  Failures  Warnings",
      "  shop                         6         ·",
      "  dev                          1         3",
    ),
  );
});

test("counts the findings of a baseline without listing them", () => {
  const report = reportOf([finding({ level: "exception", exemption: { by: "baseline", level: "failure" } })]);
  expect(formatReport("pretty", report)).toBe("✔ Passed  1 exception · 3 of 3 rules passed · 1 file checked\n");
});

test("shows why a test failed", () => {
  const text = formatReport("pretty", tests, { verify: true, verbose: true });
  expect(text).toContain("  PASS  data.main.test_a\n");
  expect(text).toContain(
    lines("  FAIL  data.main.test_b", "        a_test.rego:5", "        count(deny) == 1", "        deny = set()", ""),
  );
  expect(text).toContain("✖ Failed  1 failure · 1 skipped test · 1 test passed\n");
});

test("says how to mend a finding, and names the other resources that share its message", () => {
  const rule = { id: "r", namespace: "main", remediation: "Remove the setting." };
  const report = reportOf([finding({ rule, resource: { name: "a", others: ["b", "c", "d", "e"] } })]);
  expect(formatReport("pretty", report)).toContain(
    lines("        web.yaml:4:3 · a, b, c and 2 more", "        Fix: Remove the setting."),
  );
});
