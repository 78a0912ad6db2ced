/** Where in a user's file a problem lies. Lines and columns count from 1. */
export interface Place {
  file?: string | undefined;
  line?: number | undefined;
  column?: number | undefined;
}

/** A problem that the user can fix. Any other thrown error is a bug in policycheck. */
export class PolicycheckError extends Error {
  override readonly name: string = "PolicycheckError";
  readonly file: string | undefined;
  readonly line: number | undefined;
  readonly column: number | undefined;
  /** The message without its leading `file:line`. */
  readonly reason: string;

  constructor(reason: string, place: Place = {}) {
    super(withPlace(reason, place));
    this.reason = reason;
    this.file = place.file;
    this.line = place.line;
    this.column = place.column;
  }
}

/** A flag, option or configuration file is wrong. */
export class UsageError extends PolicycheckError {
  override readonly name: string = "UsageError";
}

/** Policies or their data cannot be found, parsed or compiled, or select no rules. */
export class PolicyError extends PolicycheckError {
  override readonly name: string = "PolicyError";
}

/** Something to be checked cannot be found, read or parsed. */
export class InputError extends PolicycheckError {
  override readonly name: string = "InputError";
}

/** A policy failed while it ran: a rule conflict, a timeout, exhausted memory or a refused host. */
export class EvaluationError extends PolicycheckError {
  override readonly name: string = "EvaluationError";
}

export function withPlace(text: string, { file, line }: Place): string {
  if (file === undefined) return text;
  return line === undefined ? `${file}: ${text}` : `${file}:${line}: ${text}`;
}

/** Several problems as one reason. The error that carries it gives the first one's place. */
export function joinProblems(first: { message: string }, more: readonly (Place & { message: string })[]): string {
  return [first.message, ...more.map((each) => withPlace(each.message, each))].join("\n");
}
