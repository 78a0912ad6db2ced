import type { Report } from "policycheck";

type Finding = Report["results"][number]["findings"][number];
type Rule = Finding["rule"];

export const formats = [
  "stdout",
  "pretty",
  "json",
  "tap",
  "table",
  "junit",
  "github",
  "azuredevops",
  "sarif",
  "gitlab",
  "markdown",
  "prometheus",
  "html",
] as const;

export const privileged: Rule = {
  id: "no-privileged",
  namespace: "main",
  title: "Containers are not privileged",
  description: "A privileged container can take over its node.",
  severity: "high",
  helpUrl: "https://example.org/no-privileged",
  file: "policy/pods.rego",
  line: 12,
};
export const pinned: Rule = { id: "main.warn", namespace: "main" };
export const limits: Rule = { id: "limits", namespace: "main", title: "Containers have limits", severity: "low" };

export const manifest = "kind: Pod\nspec:\n  image: nginx\n  privileged: true\n  restartPolicy: Never\n";

export function finding(changes: Partial<Finding> = {}): Finding {
  return {
    level: "failure",
    message: "web is privileged",
    rule: privileged,
    location: { file: "web.yaml", line: 4, column: 3 },
    resource: { name: "Pod/shop/web", group: "shop" },
    ...changes,
  };
}

export function reportOf(findings: Finding[], changes: Partial<Report> = {}): Report {
  return {
    results: [{ file: "web.yaml", namespace: "main", successes: 1, findings }],
    rules: [limits, pinned, privileged],
    errors: [],
    notices: [],
    ...changes,
  };
}

/** A failure and a warning in one file, and an exception in another. */
export const mixed = reportOf([], {
  results: [
    {
      file: "db.yaml",
      namespace: "main",
      successes: 2,
      findings: [
        finding({
          level: "exception",
          message: "db is privileged",
          location: { file: "db.yaml", line: 9, column: 3 },
          resource: { name: "Pod/billing/db", group: "billing" },
          exemption: { by: "waiver", level: "failure", reason: "needs raw disks", expires: "2031-01-31" },
        }),
      ],
    },
    {
      file: "web.yaml",
      namespace: "main",
      successes: 1,
      findings: [
        finding({ metadata: { query: "data.main.deny" } }),
        finding({
          level: "warning",
          message: 'image "nginx" has no <tag>',
          rule: pinned,
          location: { file: "web.yaml", line: 3, column: 3 },
        }),
      ],
    },
  ],
});

/** Nothing failed, but one file could not be read. */
export const incomplete = reportOf([], { errors: [{ file: "bad.yaml", line: 7, message: "bad indentation" }] });

const testRule = (name: string): Rule => ({ id: `main.${name}`, namespace: "main" });

export const tests = reportOf([], {
  rules: ["test_a", "test_b", "todo_test_c"].map(testRule),
  results: [
    { file: "a_test.rego", namespace: "", successes: 1, test: "data.main.test_a", findings: [] },
    ...(["test_b", "todo_test_c"] as const).map((name) => ({
      file: "a_test.rego",
      namespace: "",
      successes: 0,
      test: `data.main.${name}`,
      findings: [
        {
          level: name === "test_b" ? ("failure" as const) : ("skipped" as const),
          message: `data.main.${name}`,
          rule: testRule(name),
          location: { file: "a_test.rego", line: 5 },
          explanation: name === "test_b" ? ["count(deny) == 1", "deny = set()"] : undefined,
        },
      ],
    })),
  ],
});

/** A report with `text` in every field that an input or a policy can fill. */
export function filledWith(text: string): Report {
  const rule = {
    id: text,
    namespace: text,
    title: text,
    description: text,
    remediation: text,
    helpUrl: text,
    file: text,
    line: 1,
  };
  const findings = (["failure", "warning", "dryrun", "exception", "skipped"] as const).map((level) => ({
    level,
    message: text,
    rule,
    location: { file: text, line: 1, column: 1 },
    resource: { name: text, group: text, others: [text] },
    metadata: { [text]: text },
    exemption: level === "exception" ? { by: "inline" as const, level: "failure" as const, reason: text } : undefined,
    explanation: [text],
  }));
  return {
    results: [{ file: text, namespace: text, successes: 1, findings, prints: [text] }],
    rules: [rule],
    errors: [{ file: text, line: 1, message: text }],
    notices: [],
  };
}

export const lines = (...texts: string[]) => `${texts.join("\n")}\n`;
