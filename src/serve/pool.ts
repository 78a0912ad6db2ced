import { type Answer, unjudgedAnswer } from "./answer.js";
import { Crew, type CrewOptions } from "./crew.js";
import type { ClusterChange, ReviewReply, ToWorker } from "./messages.js";
import type { WorkerProcess } from "./worker-process.js";

const TENDING_MS = 100;
const LAG_WEIGHT = 0.2;
/** The engine stops an evaluation at the time limit and names the cause. It gets this long to do so. */
const GRACE_MS = 500;
/** A Namespace that was created a moment ago reaches the copy of the cluster well within this time. */
const NAMESPACE_WAIT_MS = 1000;
const NAMESPACE_RETRY_MS = 25;
/** A request that has ended two workers is likely to be the cause. */
const MOST_TRIES = 2;
/** When several workers end together, the pause keeps the second try from going to one whose end is not known yet. */
const RETRY_MS = 100;

export interface PoolOptions extends Pick<CrewOptions, "size" | "cluster" | "onLoss"> {
  /** The most milliseconds for a request. */
  timeout: number;
  mostWaiting: number;
  dryRun: boolean | undefined;
  outage(): string | undefined;
}

interface Job {
  body: Uint8Array;
  arrived: number;
  failedTries: number;
  answered: boolean;
  answer(answer: Answer): void;
}

/** Gives each request to a worker that has the newest policies, and sees to it that each gets exactly one answer. */
export class Pool {
  /** In order of arrival. */
  readonly #waiting = new Set<Job>();
  readonly #crews = new Set<Crew>();
  readonly #tending = setInterval(
    afterReplies(() => this.#tend()),
    TENDING_MS,
  );
  #current: Crew | undefined;
  #next: Crew | undefined;
  #lastTended = performance.now();
  /** A moving average of how late the tending comes. */
  #lag = 0;

  constructor(private readonly options: PoolOptions) {}

  get workers(): number {
    return this.#current?.size ?? 0;
  }

  get waiting(): number {
    return this.#waiting.size;
  }

  /** Starts workers for new policies. The old ones serve until all of those are ready, and for good if they fail. */
  async replace(policies: unknown, revision: string): Promise<void> {
    const limit = this.options.timeout + GRACE_MS;
    const crew = new Crew(policies, revision, { ...this.options, limit, onIdle: () => this.#dispatch() });
    this.#crews.add(crew);
    this.#next = crew;
    try {
      await crew.start();
    } finally {
      this.#next = undefined;
    }
    this.#current?.dismiss();
    this.#current = crew;
    this.#dispatch();
  }

  tell(change: ClusterChange): void {
    for (const crew of this.#crews) crew.tell(change);
  }

  /** `patience` is how many milliseconds the caller will wait. */
  review(body: Uint8Array, patience = Infinity): Promise<Answer> {
    const { timeout, mostWaiting } = this.options;
    return new Promise((resolve) => {
      const limit = Math.min(timeout + GRACE_MS, patience);
      const timer = setTimeout(
        afterReplies(() => {
          const seconds = Math.min(timeout, patience) / 1000;
          const cause = this.#waiting.has(job) ? "no worker was free within" : "the policies ran past";
          this.#fail(job, `${cause} the time limit of ${seconds}s`);
        }),
        limit,
      );
      const answer = (given: Answer): void => {
        job.answered = true;
        clearTimeout(timer);
        this.#waiting.delete(job);
        resolve(given);
      };
      const job: Job = { body, arrived: performance.now(), failedTries: 0, answered: false, answer };
      if (this.#current === undefined) this.#fail(job, "the server is not ready yet");
      else if (this.waiting >= mostWaiting) this.#fail(job, `the queue of ${mostWaiting} requests is full; try again`);
      else this.#enqueue(job);
    });
  }

  stop(): void {
    clearInterval(this.#tending);
    for (const crew of this.#crews) crew.stop();
  }

  #enqueue(job: Job): void {
    if (!job.answered) this.#waiting.add(job);
    this.#dispatch();
  }

  #dispatch(): void {
    const crew = this.#current;
    for (const job of this.#waiting) {
      const worker = crew?.take();
      if (!crew || !worker) return;
      this.#waiting.delete(job);
      void this.#run(job, worker, crew);
    }
  }

  async #run(job: Job, worker: WorkerProcess, crew: Crew): Promise<void> {
    const mayWait = performance.now() - job.arrived < Math.min(NAMESPACE_WAIT_MS, this.options.timeout / 2);
    const task: ToWorker = { type: "review", body: job.body, outage: this.options.outage(), mayWait };
    try {
      const reply = await worker.ask<ReviewReply>(task);
      crew.release(worker);
      this.#dispatch();
      if ("awaitsNamespace" in reply) setTimeout(() => this.#enqueue(job), NAMESPACE_RETRY_MS);
      else job.answer(reply);
    } catch (error) {
      worker.kill();
      if (++job.failedTries < MOST_TRIES) setTimeout(() => this.#enqueue(job), RETRY_MS);
      else this.#fail(job, (error as Error).message);
    }
  }

  #fail(job: Job, reason: string): void {
    const options = { dryRun: this.options.dryRun, revision: this.#current?.revision };
    if (!job.answered) job.answer(unjudgedAnswer(job.body, reason, options));
  }

  #tend(): void {
    const now = performance.now();
    this.#lag += (now - this.#lastTended - TENDING_MS - this.#lag) * LAG_WEIGHT;
    this.#lastTended = now;
    for (const crew of this.#crews) {
      crew.tend(crew === this.#current ? this.waiting : 0, this.#lag);
      if (crew !== this.#current && crew !== this.#next && crew.size === 0) this.#crews.delete(crew);
    }
  }
}

/** After this process has been held up, Node runs timers first, and they would take replies that have come for late. */
function afterReplies(run: () => void): () => void {
  return () => void setImmediate(run);
}
