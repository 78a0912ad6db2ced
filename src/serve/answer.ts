import { textAt } from "../domains/kubernetes/objects.js";
import { InputError } from "../model/errors.js";
import { inertText, oneLine } from "../model/escape.js";
import { type Review, readReview, resourceNameOf } from "./review.js";

export const ACTIONS = ["deny", "warn", "dryrun", "waived", "spared"] as const;
export type Action = (typeof ACTIONS)[number];

export const OUTCOMES = ["allowed", "warned", "denied", "error"] as const;
export type Outcome = (typeof OUTCOMES)[number];

export interface Breach {
  rule: string;
  action: Action;
  message: string;
  /** The waiver's reason. */
  reason?: string | undefined;
}

/** What the policies made of a request. Its texts are already masked. */
export interface Verdict {
  breaches: Breach[];
  /** Why the request could not be checked. */
  errors: string[];
  /** Whether any rule is for this kind of object. */
  checked: boolean;
  prints?: string[] | undefined;
}

export interface Answer {
  status: number;
  body: string;
  /** Absent when the body was no AdmissionReview. */
  decision?: { outcome: Outcome; breaches: Pick<Breach, "rule" | "action">[]; logLine: string };
}

export interface AnswerOptions {
  /** Admits everything, and shows the user nothing. */
  dryRun?: boolean | undefined;
  /** Names the policies that gave the verdict. */
  revision?: string | undefined;
}

export function answerOf({ apiVersion, uid, request }: Review, verdict: Verdict, options: AnswerOptions): Answer {
  const { dryRun, revision } = options;
  const { errors, checked, prints } = verdict;
  const breaches = verdict.breaches.map((breach) =>
    dryRun && (breach.action === "deny" || breach.action === "warn")
      ? { ...breach, action: "dryrun" as const, otherwise: breach.action }
      : breach,
  );
  const linesOf = (wanted: Action): string[] =>
    breaches.filter(({ action }) => action === wanted).map(({ rule, message }) => `[${rule}] ${message}`);
  const [denials, warnings] = [linesOf("deny"), linesOf("warn")];
  const reasons = dryRun ? [] : [...denials, ...errors.map((error) => `policycheck could not check this: ${error}`)];
  const allowed = reasons.length === 0;
  const response = {
    uid,
    allowed,
    ...(!allowed && {
      status: {
        ...(denials.length > 0 ? { code: 403, reason: "Forbidden" } : { code: 500, reason: "InternalError" }),
        message: inertText(reasons.join("\n")),
      },
    }),
    // The API server drops a warning that has a line break or a tab.
    ...(warnings.length > 0 && { warnings: warnings.map((line) => inertText(oneLine(line)).replaceAll("\t", " ")) }),
  };
  const outcome = errors.length > 0 ? "error" : !allowed ? "denied" : warnings.length > 0 ? "warned" : "allowed";
  const logLine = JSON.stringify({
    time: new Date().toISOString(),
    uid,
    operation: textAt(request, "operation"),
    resource: resourceNameOf(request),
    subresource: textAt(request, "subResource") || undefined,
    user: textAt(request, "userInfo", "username"),
    dryRunRequest: request.dryRun === true || undefined,
    allowed,
    outcome,
    checked,
    findings: breaches,
    errors,
    prints,
    revision,
  });
  return {
    status: 200,
    body: JSON.stringify({ apiVersion, kind: "AdmissionReview", response }),
    decision: { outcome, breaches: breaches.map(({ rule, action }) => ({ rule, action })), logLine },
  };
}

export function failedVerdict(reason: string): Verdict {
  return { breaches: [], errors: [reason], checked: false };
}

/** Reads a body and hands the review to `use`. A body that is no review gets a 400. */
export function withReview<Result>(body: Uint8Array, use: (review: Review) => Result): Result | Answer {
  let review: Review;
  try {
    review = readReview(body);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { status: 400, body: error.reason };
  }
  return use(review);
}

/** A denial for a request that no worker judged. An HTTP error would admit it under `failurePolicy: Ignore`. */
export function unjudgedAnswer(body: Uint8Array, reason: string, options: AnswerOptions): Answer {
  return withReview(body, (review) => answerOf(review, failedVerdict(reason), options));
}
