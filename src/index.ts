export type { Waiver } from "./check/waivers/waiver.js";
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
export { EvaluationError, InputError, PolicycheckError, PolicyError, UsageError } from "./model/errors.js";
export { exitCode } from "./model/exit-code.js";
export type { Exemption, Finding, Level, Location, Resource } from "./model/finding.js";
export type { Plain } from "./model/plain.js";
export type { CheckError, Report, Result } from "./model/report.js";
export type { Rule, Severity } from "./model/rule.js";
export { type FormatName, type FormatOptions, formatReport } from "./report/formats.js";
export type { Coverage, FileCoverage } from "./verify/coverage.js";
export { type VerifyOptions, type VerifyReport, verify } from "./verify/verify.js";
