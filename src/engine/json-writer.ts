import type { Json } from "../model/value.js";
import type { Shape } from "../toolchain/shape.js";
import type { JsonExports } from "./layout.js";

const LONGEST_UNMEASURED = 16 * 1024;
const [ALL, NOTHING] = [0, -1];

/** What a `JsonWriter` needs of the heap. Each function leaves the heap's end in the module's memory. */
export interface JsonHeap {
  runtime: JsonExports;
  bytes(): Buffer;
  take(size: number): number;
  write(value: Json, shape: Shape): number;
  writeKey(name: string): number;
  writeWords(words: readonly number[]): number;
}

/** Has a module lay out JSON text in its own memory, which is quicker than writing JavaScript's values there. */
export class JsonWriter {
  readonly #addresses = new Map<Shape | undefined, number>([
    [null, ALL],
    [undefined, NOTHING],
  ]);
  readonly #shapes = new Map<number, Shape>([[ALL, null]]);
  /** Each text is copied here. */
  #room = 0;
  #roomSize = 0;

  /** The shape and its parts are written now, so that they lie below every reset of the heap. */
  constructor(
    private readonly heap: JsonHeap,
    inputShape: Shape,
  ) {
    this.#writeShape(inputShape);
  }

  /** `text` must be one valid JSON value that `JSON.parse` reads exactly. */
  write(text: string, shape: Shape): number {
    // One byte more ends a scalar.
    const most = (text.length > LONGEST_UNMEASURED ? Buffer.byteLength(text) : text.length * 3) + 1;
    if (most > this.#roomSize) {
      this.#roomSize = (Math.max(most, this.#roomSize * 2) + 3) & ~3;
      this.#room = this.heap.take(this.#roomSize);
    }
    const bytes = this.heap.bytes();
    bytes[this.#room + bytes.write(text, this.#room, this.#roomSize)] = 0;
    return this.heap.runtime.policycheck_write_json(this.#room, this.#addresses.get(shape) ?? ALL) >>> 0;
  }

  /** The room for texts is lost when the heap is reset. */
  forgetRoom(): void {
    this.#roomSize = 0;
  }

  /** Writes a part that the module has left to the host. */
  writeParsed(start: number, end: number, shape: number): number {
    const text = this.heap.bytes().toString("utf8", start >>> 0, end >>> 0);
    return this.heap.write(JSON.parse(text), this.#shapes.get(shape >>> 0) as Shape);
  }

  #writeShape(shape: Shape | undefined): number {
    let address = this.#addresses.get(shape);
    if (address !== undefined) return address;
    const { keys, shapes, any } = shape as NonNullable<Shape>;
    const pairs = keys.flatMap((name, i) => [this.heap.writeKey(name), this.#writeShape(shapes[i])]);
    address = this.heap.writeWords([this.#writeShape(any), keys.length, ...pairs]);
    this.#addresses.set(shape, address);
    this.#shapes.set(address, shape as Shape);
    return address;
  }
}
