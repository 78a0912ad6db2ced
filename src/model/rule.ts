export type Severity = "info" | "low" | "medium" | "high" | "critical";

/** Gravest first. */
export const severities: readonly Severity[] = ["critical", "high", "medium", "low", "info"];

/** What a finding is a breach of: a Rego rule, a Gatekeeper constraint, a YAML check or a test. */
export interface Rule {
  /** METADATA's `custom.id`, or else `package.rule`. Definitions without an id of their own share one. */
  id: string;
  /** The Rego package, which is conftest's namespace. */
  namespace: string;
  title?: string | undefined;
  description?: string | undefined;
  remediation?: string | undefined;
  severity?: Severity | undefined;
  /** The release that added the rule, such as "0.2". */
  since?: string | undefined;
  helpUrl?: string | undefined;
  /** Where this definition is written. Unknown for a bundle without sources. */
  file?: string | undefined;
  line?: number | undefined;
}
