import { write } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";

const MOST_BUFFERED = 16 * 2 ** 20;
const BATCH_MS = 50;

/** Writes lines to a file descriptor without ever making a request wait. `process.stdout` would block on a full pipe. */
export class DecisionLog {
  #lines: string[] = [];
  #buffered = 0;
  #writing: Promise<void> | undefined;

  constructor(
    private readonly descriptor: number,
    private readonly onDropped: (count: number) => void,
  ) {}

  add(line: string): void {
    if (this.#buffered > MOST_BUFFERED) {
      this.onDropped(1);
      return;
    }
    this.#lines.push(line);
    this.#buffered += line.length;
    this.#writing ??= this.#writeAll();
  }

  /** Waits at most `patience` milliseconds for the lines to be written. */
  async flush(patience: number): Promise<void> {
    await Promise.race([this.#writing, sleep(patience, undefined, { ref: false })]);
  }

  async #writeAll(): Promise<void> {
    while (this.#lines.length > 0) {
      await sleep(BATCH_MS);
      const lines = this.#lines;
      [this.#lines, this.#buffered] = [[], 0];
      if (!(await this.#write(Buffer.from(`${lines.join("\n")}\n`)))) this.onDropped(lines.length);
    }
    this.#writing = undefined;
  }

  async #write(bytes: Buffer): Promise<boolean> {
    for (let offset = 0; offset < bytes.length; ) {
      const [error, count] = await new Promise<[NodeJS.ErrnoException | null, number]>((resolve) =>
        write(this.descriptor, bytes, offset, (...result) => resolve([result[0], result[1]])),
      );
      if (error === null) offset += count;
      else if (error.code === "EAGAIN") await sleep(BATCH_MS);
      else return false;
    }
    return true;
  }
}
