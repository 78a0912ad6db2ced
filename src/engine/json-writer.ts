import { shippedModule } from "../assets.js";
import type { Json } from "../model/value.js";
import type { Shape } from "../toolchain/shape.js";
import type { RuntimeExports } from "./layout.js";

const KEY_SLOTS = 4096;
const KEPT_KEYS_SIZE = 128 * 1024;
const LEAST_TEXT_ROOM = 16 * 1024;
const [ALL, NOTHING] = [0, -1];

/** What a `JsonWriter` needs of the heap. Each function leaves the heap's end in the module's memory. */
export interface JsonHeap {
  memory: WebAssembly.Memory;
  runtime: RuntimeExports;
  /** The addresses that json-writer.wat imports. */
  addresses: { heap_end: number; constants: number; small_integers: number };
  /** Makes the memory reach a page past this many more bytes. */
  reserve(size: number): void;
  take(size: number): number;
  write(value: Json, shape: Shape): number;
  writeWords(words: readonly number[]): number;
}

const writerModule = shippedModule("json-writer.wasm");

/** Writes the parts of one large JSON document into a module's memory, without making JavaScript values of them. */
export class JsonWriter {
  readonly #write: (text: number, shape: number) => number;
  readonly #addresses = new Map<Shape, number>([[null, ALL]]);
  readonly #shapes = new Map<number, Shape>([[ALL, null]]);
  /** Each part's text is copied here. */
  #room = { address: 0, size: 0 };

  constructor(private readonly heap: JsonHeap) {
    const { memory, runtime, addresses, reserve } = heap;
    const writeParsed = (start: number, end: number, shape: number): number => {
      const text = Buffer.from(memory.buffer, start >>> 0, (end - start) >>> 0).toString();
      return heap.write(JSON.parse(text), this.#shapes.get(shape >>> 0) as Shape);
    };
    const slots = heap.writeWords(new Array(KEY_SLOTS).fill(0));
    const kept = heap.take(KEPT_KEYS_SIZE);
    const keys = { key_slots: slots, kept_start: kept, kept_limit: kept + KEPT_KEYS_SIZE };
    const host = { memory, hash: runtime.policycheck_hash, reserve, write_parsed: writeParsed, ...addresses, ...keys };
    this.#write = new WebAssembly.Instance(writerModule(), { host }).exports.write as never;
  }

  /** `text` must be one valid JSON value. */
  write(text: string, shape: Shape): number {
    const shapeAddress = this.#addressOf(shape);
    // One byte more ends a scalar.
    const most = (text.length > LEAST_TEXT_ROOM ? Buffer.byteLength(text) : text.length * 3) + 1;
    if (most > this.#room.size) {
      const size = Math.ceil(Math.max(most, this.#room.size * 2) / LEAST_TEXT_ROOM) * LEAST_TEXT_ROOM;
      this.#room = { address: this.heap.take(size), size };
    }
    const bytes = Buffer.from(this.heap.memory.buffer, this.#room.address, this.#room.size);
    bytes[bytes.write(text)] = 0;
    return this.#write(this.#room.address, shapeAddress) >>> 0;
  }

  #addressOf(shape: Shape | undefined): number {
    let address = shape === undefined ? NOTHING : this.#addresses.get(shape);
    if (address !== undefined) return address;
    const { keys, shapes, any } = shape as NonNullable<Shape>;
    const pairs = keys.flatMap((name, i) => {
      const key = this.heap.write(name, null);
      this.heap.runtime.policycheck_hash(key);
      return [key, this.#addressOf(shapes[i])];
    });
    address = this.heap.writeWords([this.#addressOf(any), keys.length, ...pairs]);
    this.#addresses.set(shape as Shape, address);
    this.#shapes.set(address, shape as Shape);
    return address;
  }
}
