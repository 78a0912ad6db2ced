/** All that a format may know beside the report: formats read no files, environment or clock. */
export interface FormatOptions {
  color?: boolean | undefined;
  /** The terminal's width in columns. */
  width?: number | undefined;
  /** policycheck's version. */
  version?: string | undefined;
  /** A file's text for code frames, with secrets already masked and lines and columns kept. */
  sourceText?: ((file: string) => string | undefined) | undefined;
  /** Absolute folders. With them, `sarif` and `gitlab` give each path from the repository's root, as their readers need. */
  paths?: { cwd: string; repository: string } | undefined;
  suppressExceptions?: boolean | undefined;
  /** `pretty` folds nothing, and lists the findings of a baseline too. */
  showAll?: boolean | undefined;
  junitHideMessage?: boolean | undefined;
  githubHidePassed?: boolean | undefined;
  /** `stdout` prints traces in place of findings. */
  tracing?: boolean | undefined;
  /** The report holds the results of policy tests. */
  verify?: boolean | undefined;
  /** List the tests that passed too. */
  verbose?: boolean | undefined;
}
