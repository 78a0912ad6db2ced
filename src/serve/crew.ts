import type { ClusterChange, ToWorker } from "./messages.js";
import { WorkerProcess } from "./worker-process.js";

/** A request that has run this long is slow, and its worker gets a stand-in. */
const SLOW_MS = 250;
/** On a machine that is short of CPU, workers wait for their turn too, and more of them would only make it worse. */
const SLOW_IN_LAGS = 10;
const MOST_STAND_INS = 6;
const MOST_STARTING = 2;
const STAND_IN_REST_MS = 30_000;
const LONGEST_START_MS = 300_000;
const PAUSE_AFTER_FAILED_START_MS = 1000;

export interface CrewOptions {
  size: number;
  /** A worker that spends this many milliseconds on a request is ended. */
  limit: number;
  /** The copy of the cluster as it is now. */
  cluster(): ClusterChange[];
  onIdle(): void;
  /** A worker ended that the crew did not dismiss. */
  onLoss(reason: string): void;
}

/** The workers that run one version of the policies. It replaces those that end, and adds some while others are slow. */
export class Crew {
  readonly #starting = new Set<WorkerProcess>();
  readonly #started = new Set<WorkerProcess>();
  #idle: WorkerProcess[] = [];
  #dismissed = false;
  #lastSlow = 0;
  #nextStart = 0;

  constructor(
    private readonly policies: unknown,
    readonly revision: string,
    private readonly options: CrewOptions,
  ) {}

  get size(): number {
    return this.#started.size;
  }

  async start(): Promise<void> {
    try {
      await Promise.all(Array.from({ length: this.options.size }, () => this.#add()));
    } catch (error) {
      this.dismiss();
      throw error;
    }
  }

  /** The worker must come back through `release`, unless it ends. */
  take(): WorkerProcess | undefined {
    return this.#idle.pop();
  }

  release(worker: WorkerProcess): void {
    if (this.#dismissed) this.#drop(worker);
    else if (this.#started.has(worker)) this.#idle.push(worker);
  }

  tell(change: ClusterChange): void {
    const message: ToWorker = { type: "cluster", change };
    for (const worker of [...this.#starting, ...this.#started]) worker.tell(message);
  }

  /** Ends the workers, each as soon as it has answered its request. */
  dismiss(): void {
    this.#dismissed = true;
    for (const worker of [...this.#starting, ...this.#idle]) this.#drop(worker);
  }

  stop(): void {
    this.dismiss();
    for (const worker of this.#started) this.#drop(worker);
  }

  /** To be called several times a second. `lag` is how many milliseconds late this process's timers have been. */
  tend(waiting: number, lag: number): void {
    const now = performance.now();
    const { size, limit } = this.options;
    const busyFor = ({ busySince = now }: WorkerProcess): number => now - busySince;
    for (const worker of this.#started) if (busyFor(worker) > limit) worker.kill();
    for (const worker of this.#starting) if (busyFor(worker) > LONGEST_START_MS) worker.kill();
    if (this.#dismissed) return;

    const slow = [...this.#started].filter((worker) => busyFor(worker) > Math.max(SLOW_MS, lag * SLOW_IN_LAGS)).length;
    if (slow > 0) this.#lastSlow = now;
    // When every worker is slow, the requests in front of a quick one may be slow too.
    const standIns = Math.min(slow > 0 && slow === this.size ? slow + waiting : slow, MOST_STAND_INS);
    const missing = Math.min(size + standIns - this.size, Math.max(size, MOST_STARTING)) - this.#starting.size;
    for (let i = 0; i < missing && now >= this.#nextStart; i++) {
      this.#add().catch((error: Error) => {
        this.#nextStart = performance.now() + PAUSE_AFTER_FAILED_START_MS;
        if (!this.#dismissed) this.options.onLoss(error.message);
      });
    }
    const [rested] = this.#idle;
    if (rested && this.size > size && now - this.#lastSlow > STAND_IN_REST_MS) this.#drop(rested);
  }

  async #add(): Promise<void> {
    const worker = new WorkerProcess();
    this.#starting.add(worker);
    const task: ToWorker = { type: "start", policies: this.policies, cluster: this.options.cluster() };
    try {
      await worker.ask(task);
    } catch (error) {
      this.#drop(worker);
      throw error;
    }
    this.#starting.delete(worker);
    this.#started.add(worker);
    void worker.ended.then((ending) => {
      if (this.#started.has(worker)) this.options.onLoss(`a worker process ${ending}`);
      this.#drop(worker);
    });
    this.release(worker);
    this.options.onIdle();
  }

  #drop(worker: WorkerProcess): void {
    this.#starting.delete(worker);
    this.#started.delete(worker);
    this.#idle = this.#idle.filter((other) => other !== worker);
    worker.kill();
  }
}
