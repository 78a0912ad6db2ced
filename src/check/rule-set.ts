import type { Path } from "../engine/value.js";
import type { Document } from "../input/document.js";
import type { Rule } from "../policy/rule.js";
import type { Finding, Result } from "./finding.js";

/** A finding before the check has given it a line and a resource. */
export interface Violation extends Omit<Finding, "location" | "resource"> {
  /** What the rule itself said, with `_loc`. */
  location?: Partial<Finding["location"]> | undefined;
  /** Where in the document the fault lies. May evaluate again, so it is called only when a line or resource is needed. */
  path(): Path | undefined;
}

export interface Verdict extends Pick<Result, "namespace" | "successes" | "prints" | "traces"> {
  violations: Violation[];
}

/** Compiled rules of one kind, and how a document becomes their input. */
export interface RuleSet {
  readonly rules: readonly Rule[];
  /** Present when a verdict depends on other documents: called with all of them before the first `check`. */
  prepare?(documents: readonly Document[]): void;
  /** One verdict a namespace. Throws a `PolicycheckError` when the document cannot be checked. */
  check(document: Document): Verdict[];
  /** Notices about the run as a whole, such as a constraint that matched nothing. Resets them for the next run. */
  finish?(): string[];
}
