const SUCCESS = 0;
const BAD_DESCRIPTOR = 8;
const NOT_SUPPORTED = 52;
const SUBSCRIPTION_SIZE = 48;
const EVENT_SIZE = 32;

// Go's collector is slow in Wasm, and these programs are short-lived.
const ENVIRONMENT = "GOGC=400\0";

export interface WasiHost {
  memory(): WebAssembly.Memory;
  /** Go writes only when it is about to crash. */
  onOutput(text: string): void;
  /** Called whenever Go reads a clock, which its collector does often. May throw. */
  nanoseconds(clock: "wall" | "steady"): number;
  fillRandom(bytes: Buffer<ArrayBuffer>): void;
}

type SystemCall = (...args: never[]) => number;

/** The least of WASI that Go's runtime needs. There are no files and no sockets. */
export function wasiImports(host: WasiHost): Record<string, SystemCall> {
  const view = (): DataView => new DataView(host.memory().buffer);
  const bytes = (address: number, size: number): Buffer<ArrayBuffer> =>
    Buffer.from(host.memory().buffer, address >>> 0, size);
  const store = (...words: [address: number, value: number][]): number => {
    for (const [address, value] of words) view().setUint32(address >>> 0, value, true);
    return SUCCESS;
  };
  const calls: Record<string, SystemCall> = {
    args_sizes_get: (count: number, size: number) => store([count, 0], [size, 0]),
    environ_sizes_get: (count: number, size: number) => store([count, 1], [size, ENVIRONMENT.length]),
    environ_get(pointers: number, text: number) {
      bytes(text, ENVIRONMENT.length).write(ENVIRONMENT);
      return store([pointers, text]);
    },
    clock_time_get(clock: number, _precision: bigint, result: number) {
      view().setBigUint64(result >>> 0, BigInt(Math.round(host.nanoseconds(clock === 0 ? "wall" : "steady"))), true);
      return SUCCESS;
    },
    random_get(address: number, size: number) {
      for (let at = 0; at < size; at += 65536) host.fillRandom(bytes(address + at, Math.min(65536, size - at)));
      return SUCCESS;
    },
    fd_write(_descriptor: number, vectors: number, count: number, written: number) {
      const parts = Array.from({ length: count }, (_, i) => {
        const vector = (vectors >>> 0) + i * 8;
        return bytes(view().getUint32(vector, true), view().getUint32(vector + 4, true));
      });
      const output = Buffer.concat(parts);
      host.onOutput(output.toString());
      return store([written, output.length]);
    },
    // Go's only subscription is the timer that it sleeps on.
    poll_oneoff(subscription: number, event: number, _count: number, eventCount: number) {
      const timer = bytes(subscription, SUBSCRIPTION_SIZE);
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, Number(timer.readBigUInt64LE(24)) / 1e6);
      timer.copy(bytes(event, EVENT_SIZE).fill(0), 0, 0, 8);
      return store([eventCount, 1]);
    },
    fd_prestat_get: () => BAD_DESCRIPTOR,
    sched_yield: () => SUCCESS,
    proc_exit(code: number) {
      throw new Error(`exit status ${code}`);
    },
  };
  return new Proxy(calls, { get: (known, name: string) => known[name] ?? (() => NOT_SUPPORTED) });
}
