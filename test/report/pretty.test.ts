import { stripVTControlCharacters } from "node:util";
import { formatReport } from "policycheck";
import { expect, test } from "vitest";
import { finding, lines, manifest, mixed, reportOf, tests } from "./sample.js";

function frameAt(source: string, line: number, column: number | undefined) {
  const report = reportOf([finding({ location: { file: "web.yaml", line, column } })]);
  const text = formatReport("pretty", report, { width: 60, sourceText: () => source });
  return text.split("\n").flatMap((row) => (row.includes("│") ? [row.slice(8)] : []));
}

test("groups findings by rule, with the gravest beside the verdict", () => {
  expect(formatReport("pretty", mixed, { width: 60, sourceText: () => manifest })).toBe(
    lines(
      "no-privileged ─────────────────────────── high · 1 exception",
      "",
      "  EXCP  db is privileged",
      "        db.yaml:9:3 · Pod/billing/db",
      "        waived until 2031-01-31: needs raw disks",
      "        Rule: policy/pods.rego:12",
      "",
      "main.warn ──────────────────────────────────────── 1 warning",
      "",
      '  WARN  image "nginx" has no <tag>',
      "        web.yaml:3:3 · Pod/shop/web",
      "        2 │ spec:",
      "        3 │   image: nginx",
      "          │   ^^^^^^^^^^^^",
      "        4 │   privileged: true",
      "",
      "no-privileged ───────────────────────────── high · 1 failure",
      "",
      "  FAIL  web is privileged",
      "        web.yaml:4:3 · Pod/shop/web",
      "        3 │   image: nginx",
      "        4 │   privileged: true",
      "          │   ^^^^^^^^^^^^^^^^",
      "        5 │   restartPolicy: Never",
      "        Rule: policy/pods.rego:12",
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

test("says how to fix a finding, and names the other resources that share its message", () => {
  const rule = { id: "r", namespace: "main", remediation: "Remove the setting." };
  const report = reportOf([finding({ rule, resource: { name: "a", others: ["b", "c", "d", "e"] } })]);
  expect(formatReport("pretty", report)).toContain(
    lines("        web.yaml:4:3 · a, b, c and 2 more", "        Fix: Remove the setting."),
  );
});

test("folds a rule's repeats and gives its advice once, unless asked to show all", () => {
  const rule = { id: "r", namespace: "main", remediation: "Remove the setting." };
  const warnings = Array.from({ length: 80 }, () => finding({ level: "warning", rule }));
  const report = reportOf([finding({ message: "the one failure" }), ...warnings]);
  const [folded, whole] = [false, true].map((showAll) =>
    formatReport("pretty", report, { showAll, sourceText: () => manifest }),
  );
  const counts = (text: string) => [/ WARN /g, /Fix: /g, /\^$/gm].map((pattern) => text.match(pattern)?.length);
  expect([counts(folded), counts(whole)]).toEqual([
    [4, 1, 2],
    [80, 1, 81],
  ]);
  expect(folded).toContain("and 76 more in 1 file; --show-all lists them");
  expect(folded.split("\n").slice(-12).join("\n")).toContain("FAIL  the one failure");
});

test("definitions that share an id are folded apart, so that none is hidden", () => {
  const at = (line: number) =>
    finding({ message: `from ${line}`, rule: { id: "main.deny", namespace: "main", file: "p.rego", line } });
  const text = formatReport("pretty", reportOf([...Array.from({ length: 20 }, () => at(1)), at(2)]));
  expect(text).toContain(lines("  FAIL  from 2", "        web.yaml:4:3 · Pod/shop/web", "        Rule: p.rego:2"));
});

test.each(["pretty", "markdown"] as const)("%s gives the instances of one block as one entry", (format) => {
  const at = (name: string, line: number, problem = "is open") =>
    finding({ message: `${name}: ${problem}`, resource: { name }, location: { file: "main.tf", line } });
  const report = reportOf([at("a.b[0]", 1), at("a.b[1]", 1), at("a.b[2]", 1, "is wide open"), at("a.c", 9)]);
  const text = formatReport(format, report);
  expect(text.match(/is (wide )?open/g)).toEqual(["is open", "is wide open", "is open"]);
  expect(text).toContain("a.b[0], a.b[1]");
  expect(text).toContain("4 failures");
  expect(formatReport(format, report, { showAll: true }).match(/is open/g)).toHaveLength(3);
});
