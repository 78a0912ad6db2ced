import type { JsonObject } from "../engine/value.js";
import type { Place } from "../errors.js";
import type { Rule } from "../policy/rule.js";

/** `dryrun` is reported and never fails a run. `skipped` is a `todo_test_` rule. */
export type Level = "failure" | "warning" | "dryrun" | "exception" | "skipped";

/** Lines and columns count from 1, and are absent when the run was not asked to locate findings. */
export interface Location {
  file: string;
  line?: number | undefined;
  column?: number | undefined;
}

export interface Resource {
  /** `Deployment/shop/web`, a Terraform address, a build stage or an Azure resource id. */
  name: string;
  /** The Kubernetes namespace, Terraform module or Azure resource group. */
  group?: string | undefined;
  /** Other resources for which the rule gave the very same message, which Rego reports once. */
  others?: string[] | undefined;
}

/** Why a failure or warning is reported as an exception. */
export interface Exemption {
  by: "waiver" | "inline" | "baseline";
  /** The level that the finding would otherwise have. */
  level: Level;
  reason?: string | undefined;
  /** `YYYY-MM-DD` */
  expires?: string | undefined;
}

export interface Finding {
  level: Level;
  message: string;
  rule: Rule;
  location: Location;
  resource?: Resource | undefined;
  /** conftest's `metadata`: `query`, and what the rule returned beside `msg`. */
  metadata?: JsonObject | undefined;
  exemption?: Exemption | undefined;
  /** Gatekeeper's enforcement action. */
  action?: string | undefined;
  /** Lines that explain the finding, such as a failed test's expression and values. */
  explanation?: string[] | undefined;
}

/** One namespace's verdict on one file. */
export interface Result {
  /** `-` for standard input, and `Combined` when files are checked together. */
  file: string;
  namespace: string;
  /** Counted as conftest counts them. */
  successes: number;
  findings: Finding[];
  /** Output of `print`, each as `file:line: text`. */
  prints?: string[] | undefined;
  traces?: { query: string; passed: boolean; lines: string[] }[] | undefined;
  /** The test's name, in a report from `verify`. */
  test?: string | undefined;
}

/** Something that could not be checked. One is enough to make the run exit 3. */
export interface CheckError extends Place {
  message: string;
}

export interface Report {
  results: Result[];
  /** Every rule that ran, whether or not it found anything: one entry an id. */
  rules: Rule[];
  /** The ids of the YAML checks and constraints among them that applied to no resource. Absent when there are none. */
  idle?: string[] | undefined;
  errors: CheckError[];
  notices: string[];
  /** Present when the run checked only its share of the files. `index` counts from 1. */
  shard?: { index: number; count: number } | undefined;
}
