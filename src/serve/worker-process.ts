import { type ChildProcess, fork, type Serializable } from "node:child_process";
import { packagePath } from "../assets.js";
import { PolicycheckError, PolicyError } from "../model/errors.js";
import type { Failure } from "./messages.js";

/** The process ended before it replied. */
export class WorkerEnded extends PolicycheckError {}

/**
 * A child process that runs policies, one task at a time. It is a process and not a thread because V8 ends the whole
 * process when memory runs out, and because the memory of a compile then goes back to the system.
 */
export class WorkerProcess {
  /** When the current task began, or undefined while there is none. */
  busySince: number | undefined;
  /** Says how the process ended. */
  readonly ended: Promise<string>;
  readonly #child: ChildProcess;
  #pending: { resolve(reply: unknown): void; reject(error: Error): void } | undefined;
  #ending: string | undefined;

  constructor() {
    this.#child = fork(packagePath("dist", "serve-worker.cjs"), {
      serialization: "advanced",
      // Requests leave only short-lived garbage, for which V8's default of 16 MB a space buys no speed.
      execArgv: [...process.execArgv.filter((flag) => !flag.startsWith("--inspect")), "--max-semi-space-size=4"],
      stdio: ["ignore", "ignore", "inherit", "ipc"],
    });
    this.#child.on("message", (reply: Partial<Failure>) => {
      const pending = this.#finish();
      if (reply.failure === undefined) pending?.resolve(reply);
      else pending?.reject(new PolicyError(reply.failure));
    });
    this.ended = new Promise<string>((resolve) => {
      this.#child.on("error", (error) => resolve(`could not run: ${error.message}`));
      this.#child.on("exit", (code, signal) => resolve(`ended with ${signal ?? `exit code ${code}`}`));
    }).then((ending) => {
      this.#ending = ending;
      this.#finish()?.reject(new WorkerEnded(`the worker process ${ending}`));
      return ending;
    });
  }

  ask<Reply>(task: object): Promise<Reply> {
    if (this.#ending) return Promise.reject(new WorkerEnded(`the worker process ${this.#ending}`));
    this.busySince = performance.now();
    return new Promise((resolve, reject) => {
      this.#pending = { resolve: resolve as (reply: unknown) => void, reject };
      this.tell(task);
    });
  }

  /** A worker that has missed a message must not go on, so it is ended. */
  tell(message: object): void {
    if (this.#child.pid !== undefined) this.#child.send(message as Serializable, (error) => error && this.kill());
  }

  kill(): void {
    this.#child.kill("SIGKILL");
  }

  #finish(): { resolve(reply: unknown): void; reject(error: Error): void } | undefined {
    const pending = this.#pending;
    [this.#pending, this.busySince] = [undefined, undefined];
    return pending;
  }
}
