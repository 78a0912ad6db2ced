import { Counter, Gauge, Histogram, Registry } from "prom-client";
import { ACTIONS, type Answer, OUTCOMES } from "./answer.js";

export const REFUSALS = ["malformed", "too_large", "busy", "unauthorized"] as const;
export type Refusal = (typeof REFUSALS)[number];

export type Reloadable = "policies" | "certificate";

const BUCKETS = [0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10];

/** Every series starts at zero, since Prometheus cannot see the increase that brings one into being. */
export class Metrics {
  readonly registry = new Registry();
  readonly #requests = this.#counter("admission_requests", "Admission requests, by outcome.", "outcome");
  readonly #violations = this.#counter("admission_violations", "Findings, by rule and action.", "rule", "action");
  readonly #refusals = this.#counter("admission_refusals", "Requests that got an HTTP error, by reason.", "reason");
  readonly #reloads = this.#counter("reloads", "Attempts to load changed files.", "subject", "result");
  readonly #lastReload = this.#gauge("last_reload_successful", "0 while older files are in use.", "subject");
  readonly #policies = this.#gauge("policies_info", "Names the policies that are in use.", "revision");
  readonly #duration = new Histogram({
    name: "policycheck_admission_duration_seconds",
    help: "The time from a request's arrival to its answer.",
    buckets: BUCKETS,
    registers: [this.registry],
  });
  readonly lostWorkers = this.#counter("lost_workers", "Workers that crashed, were killed or ran out of time.");
  readonly droppedLogLines = this.#counter("dropped_log_lines", "Decisions that standard output did not take.");

  constructor() {
    for (const outcome of OUTCOMES) this.#requests.inc({ outcome }, 0);
    for (const reason of REFUSALS) this.#refusals.inc({ reason }, 0);
  }

  /** Adds a gauge that is read at each scrape. */
  follow(name: string, help: string, read: () => number | boolean): void {
    const gauge: Gauge = new Gauge({
      name: `policycheck_${name}`,
      help,
      registers: [this.registry],
      collect: () => gauge.set(Number(read())),
    });
  }

  decided({ outcome, breaches }: NonNullable<Answer["decision"]>, seconds: number): void {
    this.#requests.inc({ outcome });
    this.#duration.observe(seconds);
    for (const breach of breaches) this.#violations.inc(breach);
  }

  refused(reason: Refusal): void {
    this.#refusals.inc({ reason });
  }

  reloaded(subject: Reloadable, succeeded: boolean): void {
    this.#reloads.inc({ subject, result: "success" }, Number(succeeded));
    this.#reloads.inc({ subject, result: "failure" }, Number(!succeeded));
    this.#lastReload.set({ subject }, Number(succeeded));
  }

  serving(revision: string, rules: readonly string[]): void {
    this.#policies.reset();
    this.#policies.set({ revision }, 1);
    for (const rule of rules) for (const action of ACTIONS) this.#violations.inc({ rule, action }, 0);
  }

  #counter(name: string, help: string, ...labelNames: string[]): Counter {
    return new Counter({ name: `policycheck_${name}_total`, help, labelNames, registers: [this.registry] });
  }

  #gauge(name: string, help: string, ...labelNames: string[]): Gauge {
    return new Gauge({ name: `policycheck_${name}`, help, labelNames, registers: [this.registry] });
  }
}
