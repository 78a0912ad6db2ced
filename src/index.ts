export { exitCode } from "./check/exit-code.js";
export type { CheckError, Exemption, Finding, Level, Location, Report, Resource, Result } from "./check/finding.js";
export type { Waiver } from "./check/waivers/waiver.js";
export type { Plain } from "./engine/plain.js";
export { EvaluationError, InputError, PolicycheckError, PolicyError, UsageError } from "./errors.js";
export type {
  CheckFilesOptions,
  CheckTextOptions,
  CheckValueOptions,
  EvaluateOptions,
  LoadOptions,
  Policy,
  Solution,
} from "./library.js";
export { evaluate, loadPolicy, parse } from "./library.js";
export type { Rule, Severity } from "./policy/rule.js";
export { type FormatName, type FormatOptions, formatReport } from "./report/formats.js";
export type { Coverage, FileCoverage } from "./verify/coverage.js";
export { type VerifyOptions, type VerifyReport, verify } from "./verify/verify.js";
