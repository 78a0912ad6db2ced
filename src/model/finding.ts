import type { Rule } from "./rule.js";
import type { JsonObject } from "./value.js";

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
