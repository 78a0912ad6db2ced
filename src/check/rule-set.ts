import type { Clue } from "../engine/clues.js";
import type { Document } from "../model/document.js";
import type { Finding, Location } from "../model/finding.js";
import type { Diagnostics, Result } from "../model/report.js";
import type { Rule } from "../model/rule.js";
import type { Unused } from "../model/unused.js";
import type { Json, Path } from "../model/value.js";
import type { PolicyFile } from "../policy/files.js";

/** A finding before the check has given it a line and, unless it names one, a resource. */
export interface Violation extends Omit<Finding, "location"> {
  /** What the rule itself said, with `_loc`. */
  location?: Partial<Location> | undefined;
  /** Where in the document the fault lies, when `derivations` is absent or tells nothing. */
  path?: Path | undefined;
  /**
   * What the rule read of the document, for each way in which it came to this message.
   * Evaluates again, so it is called only when a line or resource is needed.
   */
  derivations?(): Clue[][];
  /** The definitions that gave this very message, when `rule` is not the only one. */
  definitions?: readonly Rule[] | undefined;
  /** What those definitions report for another document, without using the network. By default the rule set checks it. */
  rerun?: ((document: Document) => Violation[]) | undefined;
}

/** What one namespace's rules found in one document. */
export interface NamespaceResult extends Pick<Result, "namespace" | "successes" | "prints" | "traces"> {
  violations: Violation[];
  /** The rules ran, but none of them is for this document. */
  unmatched?: boolean | undefined;
}

/** Compiled rules of one kind, and how a document becomes their input. */
export interface RuleSet {
  readonly rules: readonly Rule[];
  /** The names of the domains that the rules are for. A user's own Rego does not say, and so is for every file. */
  readonly domains?: readonly string[];
  /** The rules are those of the built-in packs. */
  readonly builtIn?: boolean;
  /** The rules see modules, charts and overlays rendered, without being asked to. */
  readonly prefersRendered?: boolean;
  /** Under `--combine`, or always, it is given the combined document, where others still get each document. */
  readonly combines: boolean | "always";
  /** The reports that its policy files ask for. */
  readonly wantedReports?: readonly { format: string; file: string | undefined }[];
  /** The rules run only on what one source fetches. In any other run, `reason` is said of each of their files. */
  readonly sourceNeeded?: { name: string; reason: string; files: readonly PolicyFile[] };
  /** A run in which the rules match nothing still has a verdict. What they did not match is listed as unchecked. */
  readonly admitsUnmatched?: boolean;
  /** The rules read only data, so that any file will do to run them. */
  readonly ignoresInput?: boolean;
  /** What the rules can read beside the documents and the data, and so may quote. */
  readonly referenceData?: readonly Json[];
  /** The name by which these rules know the resource that starts at `root`. A waiver may use it for any rule. */
  nameOf?(document: Document, root: Path): string | undefined;
  /** Present when a verdict depends on other documents: called with all of them before the first `check`. */
  prepare?(documents: readonly Document[]): void;
  /**
   * Gives one result for each namespace. Throws a `PolicycheckError` when the document cannot be checked. `offline` is set
   * when it stands in for a violation's `rerun`.
   */
  check(document: Document, diagnostics: Diagnostics, offline?: boolean): NamespaceResult[];
  /** What no document has used since the last call. When threads share the files, only what they all give counts. */
  finish?(): Unused;
}
