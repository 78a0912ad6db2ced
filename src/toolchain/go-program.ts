import { readFileSync } from "node:fs";
import { lazyDependency, packagePath } from "../assets.js";
import { type Place, PolicycheckError } from "../model/errors.js";
import { decodeReply, encodeMessage } from "./message.js";
import { restoreMemory } from "./restore-memory.js";
import { wasiImports } from "./wasi.js";

/** A fault that Go found in the user's files. */
export interface Problem extends Place {
  message: string;
  code?: string;
}

export type Reply<Result> = { result: Result; problems?: undefined } | { problems: [Problem, ...Problem[]] };

export interface CallOptions {
  /** Answers what the operation asks with `abi.Ask`. */
  serve?: ((question: never) => unknown) | undefined;
  /** Called now and then during the operation. Throwing ends it. */
  interrupt?: ((memoryBytes: number) => void) | undefined;
}

interface GoExports {
  memory: WebAssembly.Memory;
  request_buffer(size: number): number;
  handle_request(): number;
  response_buffer(): number;
}

const v8 = lazyDependency<typeof import("node:v8")>("node:v8");
const zlib = lazyDependency<typeof import("node:zlib")>("node:zlib");

/** This repeats V8's default for the flag, since V8 has no way to read a flag or to reset one. */
const USUAL_TIERING_BUDGET = Number.parseInt(process.versions.v8, 10) < 12 ? 1_800_000 : 13_000_000;

/** A program from go/, loaded at its first call. Calls are synchronous, so a built-in can make one. */
export class GoProgram {
  #module: WebAssembly.Module | undefined;
  #exports: GoExports | undefined;
  #options: CallOptions = {};
  #output = "";

  constructor(
    private readonly name: string,
    /** The files of a `compressed` program are as scripts/build/compress.mjs leaves them. */
    private readonly storage: { compressed?: boolean } = {},
  ) {}

  call<Result>(operation: string, request: unknown, options: CallOptions = {}): Reply<Result> {
    const body = `${operation}\n${encodeMessage(request)}`;
    // A Go instance handles one call at a time, so it is taken out of #exports for the length of this one.
    // A call made meanwhile, by a built-in, starts its own instance. An instance that throws is not used again.
    const go = this.#exports ?? this.#start();
    const outer = this.#options;
    this.#exports = undefined;
    this.#options = options;
    let reply: Reply<Result> & { panic?: string };
    try {
      const size = Buffer.byteLength(body);
      const address = go.request_buffer(size);
      bytesAt(go, address, size).write(body);
      const replySize = go.handle_request();
      reply = decodeReply(bytesAt(go, go.response_buffer(), replySize));
    } catch (cause) {
      if (cause instanceof PolicycheckError) throw cause;
      if (cause instanceof RangeError)
        return { problems: [{ message: "an expression is too long or too deeply nested" }] };
      throw new Error(`${this.name}.wasm failed in ${operation}\n${this.#output.slice(0, 2000)}`, { cause });
    } finally {
      this.#options = outer;
    }
    this.#exports = go;
    if (reply.panic) throw new Error(reply.panic);
    return reply;
  }

  #start(): GoExports {
    let go: GoExports;
    let answer = Buffer.alloc(0);
    this.#output = "";
    const imports = {
      wasi_snapshot_preview1: wasiImports({
        memory: () => go.memory,
        onOutput: (text) => {
          this.#output += text;
        },
        fillRandom: (bytes) => void crypto.getRandomValues(bytes),
        nanoseconds: (clock) => {
          this.#options.interrupt?.(go.memory.buffer.byteLength);
          return (clock === "wall" ? Date.now() : performance.now()) * 1e6;
        },
      }),
      host: {
        ask: (address: number, size: number): number => {
          const question = JSON.parse(bytesAt(go, address, size).toString()) as never;
          answer = Buffer.from(encodeMessage(this.#options.serve?.(question)));
          return answer.length;
        },
        copy_answer: (address: number): void => bytesAt(go, address, answer.length).set(answer),
      },
    };
    const { compressed } = this.storage;
    const [code, image] = [packagePath("dist", `${this.name}.wasm`), packagePath("dist", `${this.name}.memory`)];
    this.#module ??= compileForShortUse(compressed ? inflated(code) : readFileSync(code));
    go = new WebAssembly.Instance(this.#module, imports).exports as unknown as GoExports;
    restoreMemory(compressed ? inflated(image) : image, go.memory);
    return go;
  }
}

function inflated(path: string): Buffer<ArrayBuffer> {
  return zlib().brotliDecompressSync(readFileSync(`${path}.br`), { chunkSize: 32 * 2 ** 20 });
}

function bytesAt(go: GoExports, address: number, size: number): Buffer {
  return Buffer.from(go.memory.buffer, address >>> 0, size);
}

/**
 * V8's optimiser spends seconds on Go's huge functions, and the process cannot exit until it is done.
 * A module keeps the budget that it was made with, so policies are still optimised once they are hot.
 * Most of a program never runs, so each function is validated only when it is first called.
 */
function compileForShortUse(wasm: Buffer<ArrayBuffer>): WebAssembly.Module {
  v8().setFlagsFromString("--wasm-tiering-budget=2000000000 --wasm-lazy-validation");
  try {
    return new WebAssembly.Module(wasm);
  } finally {
    v8().setFlagsFromString(`--wasm-tiering-budget=${USUAL_TIERING_BUDGET} --no-wasm-lazy-validation`);
  }
}
