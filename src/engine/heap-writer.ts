import { Deferred, deferredForms } from "../model/deferred.js";
import { jsonTextOf } from "../model/json-form.js";
import { bytesOfString } from "../model/utf8.js";
import { Decimal, jsonNumberText, numberText, RegoMap, RegoSet, type Value, type ValueObject } from "../model/value.js";
import type { Shape } from "../toolchain/shape.js";
import { type JsonHeap, JsonWriter } from "./json-writer.js";
import { type JsonExports, NumberForm, type RuntimeExports, Shared, Type } from "./layout.js";

/** The runtime reads JSON eight bytes at a time, so the memory must reach that far past one. */
const OVERREAD = 8;
const SMALL_INTEGERS = 256;
const NUMBER_SIZE = 16;
const KEPT_KEYS_SIZE = 128 * 1024;
const LONGEST_KEPT_KEY = 64;
/** A string up to this length is copied by a loop, which is faster than a call into `Buffer`. */
const SHORT_STRING = 40;
/** Each value has one spelling of this form. planner/remarks.go has the same pattern. */
const USUAL_NUMBER = /^(0|-?[1-9]\d*|-?(0|[1-9]\d*)\.\d*[1-9])$/;

/**
 * Lays values out in a module's memory, with no JSON text in between. What is written has no allocator's
 * header, so it is only ever released by resetting the heap.
 */
export class HeapWriter {
  #words: Uint32Array;
  #bytes: Buffer;
  #end: number;
  readonly #shared: number;
  readonly #null: number;
  readonly #smallIntegers: number;
  /** Object keys repeat from one document to the next, so they are written once, below every reset. */
  readonly #keys = new Map<string, number>();
  #keysEnd: number;
  readonly #keysLimit: number;
  #keepsStrayBytes = false;
  /** Undefined for a module that cannot read JSON itself. */
  readonly json: JsonWriter | undefined;

  constructor(
    private readonly memory: WebAssembly.Memory,
    private readonly runtime: RuntimeExports,
    inputShape: Shape,
  ) {
    this.#words = new Uint32Array(memory.buffer);
    this.#bytes = Buffer.from(memory.buffer);
    this.#shared = runtime.policycheck_shared() >>> 2;
    this.#end = this.#words[this.#shared] as number;
    this.#null = this.#take(12);
    this.#words.set([Type.null, Type.keptBoolean, Type.keptBoolean | 256], this.#null >>> 2);
    this.#smallIntegers = this.#end;
    for (let i = 0; i < SMALL_INTEGERS; i++) this.#newInteger(i);
    this.#keysEnd = this.#take(KEPT_KEYS_SIZE);
    this.#keysLimit = this.#end;
    this.#words[this.#shared] = this.#end;
    this.json = runtime.policycheck_write_json && this.#jsonWriter(runtime as JsonExports, inputShape);
  }

  /** A document or data, in which a lone surrogate is U+FFFD, as Go reads it. */
  write(value: Value, shape: Shape = null): number {
    this.json?.forgetRoom();
    const text = jsonTextOf(value);
    if (text !== undefined && this.json) return this.json.write(text, shape);
    this.#begin(false);
    return this.#commit(this.#value(deferredForms.get(value as object) ?? value, shape));
  }

  /** A built-in's result, which may hold bytes that are not UTF-8. */
  writeResult(value: Value): number {
    this.#begin(true);
    return this.#commit(this.#value(value));
  }

  /** An object of members that are already written. */
  writeObject(members: ReadonlyMap<string, number>): number {
    this.#begin(false);
    const object = this.#table(Type.object, members.size);
    for (const [key, member] of members) this.#addEntry(object, this.#key(key), member);
    return this.#commit(object);
  }

  writeWords(words: readonly number[]): number {
    this.#begin(false);
    const address = this.#take(words.length * 4);
    this.#words.set(words, address >>> 2);
    return this.#commit(address);
  }

  setShared(field: keyof typeof Shared, value: number): void {
    this.#follow();
    this.#words[this.#shared + Shared[field] / 4] = value;
  }

  #begin(keepsStrayBytes: boolean): void {
    this.#follow();
    this.#end = this.#words[this.#shared] as number;
    this.#keepsStrayBytes = keepsStrayBytes;
  }

  #commit(address: number): number {
    this.#words[this.#shared] = this.#end;
    return address;
  }

  /** Views of the memory must be made again after it grows, because growing detaches the old ones. */
  #follow(): void {
    if (this.#words.length > 0) return;
    this.#words = new Uint32Array(this.memory.buffer);
    this.#bytes = Buffer.from(this.memory.buffer);
  }

  #take(size: number): number {
    const address = this.#end;
    this.#end += size;
    if (this.#end + OVERREAD >= this.#bytes.length) {
      this.runtime.policycheck_reserve(Math.min(this.#end + OVERREAD, 2 ** 32 - 1));
      this.#follow();
    }
    return address;
  }

  #head(size: number, type: number, second: number, third: number): number {
    const address = this.#take(size);
    const at = address >>> 2;
    this.#words[at] = type;
    this.#words[at + 1] = second;
    this.#words[at + 2] = third;
    return address;
  }

  #value(value: Value | Deferred, shape: Shape = null): number {
    if (typeof value === "string") return this.#string(value);
    if (typeof value === "number")
      return Number.isSafeInteger(value) ? this.#integer(value) : this.#numberAsText(value);
    if (typeof value === "boolean") return this.#null + (value ? 8 : 4);
    if (value === null) return this.#null;
    if (Array.isArray(value)) return this.#array(shape === null || shape.any !== undefined ? value : [], shape?.any);
    if (typeof value === "bigint" || value instanceof Decimal) return this.#numberAsText(value);
    if (value instanceof Deferred) return this.#deferred(value, shape);
    if (value instanceof RegoSet) return this.#set(value);
    if (value instanceof RegoMap) return this.#map(value);
    return shape === null ? this.#object(value) : this.#partOf(value, shape);
  }

  /** A large container goes by its outline, so that the members that the policy cannot read are not even scanned. */
  #deferred(deferred: Deferred, shape: Shape): number {
    const members = deferred.members();
    if (members) return this.#value(members as unknown as Value, shape);
    if (!this.json) return this.#value(deferred.parse(), shape);
    this.#commit(0);
    const address = this.json.write(deferred.text, shape);
    this.#begin(false);
    return address;
  }

  #jsonWriter(runtime: JsonExports, inputShape: Shape): JsonWriter {
    const committed = (write: () => number): number => {
      this.#begin(false);
      return this.#commit(write());
    };
    runtime.policycheck_prepare_json(this.#null, this.#smallIntegers);
    const heap: JsonHeap = {
      runtime,
      bytes: () => {
        this.#follow();
        return this.#bytes;
      },
      take: (size) => committed(() => this.#take(size)),
      write: (value, shape) => committed(() => this.#value(value, shape)),
      writeKey: (name) =>
        committed(() => {
          const key = this.#key(name);
          this.#hash(key);
          return key;
        }),
      writeWords: (words) => this.writeWords(words),
    };
    return new JsonWriter(heap, inputShape);
  }

  #string(text: string): number {
    // The string's size in UTF-8 is not known yet, so the most it could need is reserved and the rest is released.
    const room = text.length > 4096 ? Buffer.byteLength(text) : text.length * 3;
    const address = this.#head(16 + room, Type.keptString, 0, this.#end + 12);
    const start = address + 12;
    const bytes = this.#bytes;
    let length = 0;
    if (text.length <= SHORT_STRING) {
      for (; length < text.length; length++) {
        const code = text.charCodeAt(length);
        if (code > 127) break;
        bytes[start + length] = code;
      }
    }
    if (length < text.length) {
      length =
        this.#keepsStrayBytes && !text.isWellFormed()
          ? bytesOfString(text).copy(bytes, start)
          : bytes.write(text, start, room);
    }
    this.#words[(address >>> 2) + 1] = length;
    this.#end = start + ((length + 3) & ~3);
    return address;
  }

  #key(key: string): number {
    let address = this.#keys.get(key);
    if (address !== undefined) return address;
    const fits = key.length <= LONGEST_KEPT_KEY && this.#keysEnd + 16 + LONGEST_KEPT_KEY * 3 <= this.#keysLimit;
    if (!fits || !key.isWellFormed()) return this.#string(key);
    const heapEnd = this.#end;
    this.#end = this.#keysEnd;
    address = this.#string(key);
    this.#keysEnd = this.#end;
    this.#end = heapEnd;
    this.#keys.set(key, address);
    return address;
  }

  #integer(value: number): number {
    return value >= 0 && value < SMALL_INTEGERS ? this.#smallIntegers + value * NUMBER_SIZE : this.#newInteger(value);
  }

  #newInteger(value: number): number {
    const address = this.#head(NUMBER_SIZE, Type.number | (NumberForm.integer << 8), 0, value);
    this.#words[(address >>> 2) + 3] = Math.floor(value / 2 ** 32);
    return address;
  }

  #numberAsText(value: number | bigint | Decimal): number {
    // The runtime in a bundle from an earlier release reads only the spellings that JSON has.
    const text = this.runtime.policycheck_met_respelling ? numberText(value) : jsonNumberText(value);
    const address = this.#head(20, Type.number | (NumberForm.text << 8), 0, this.#string(text) + 12);
    this.#words.set([text.length, 0], (address >>> 2) + 3);
    if (!USUAL_NUMBER.test(text)) this.runtime.policycheck_watch_spellings?.(address);
    return address;
  }

  #array(members: readonly Value[], shape: Shape | undefined): number {
    const { length } = members;
    const address = this.#head(16 + length * 8, Type.array, this.#end + 16, length);
    const at = address >>> 2;
    this.#words[at + 3] = length;
    for (let i = 0; i < length; i++) {
      const index = this.#integer(i);
      const member = this.#value(members[i] as Value, shape);
      this.#words[at + 4 + i * 2] = index;
      this.#words[at + 5 + i * 2] = member;
    }
    return address;
  }

  #object(object: ValueObject): number {
    const keys = Object.keys(object);
    const address = this.#table(Type.object, keys.length);
    for (let i = 0; i < keys.length; i++) {
      const key = keys[i] as string;
      this.#addEntry(address, this.#key(key), this.#value(object[key] as Value));
    }
    return address;
  }

  #partOf(object: ValueObject, { keys: named, shapes, any }: NonNullable<Shape>): number {
    const keys = any === undefined ? named : Object.keys(object);
    const address = this.#table(Type.object, keys.length);
    for (let i = 0; i < keys.length; i++) {
      const key = keys[i] as string;
      if (any === undefined && !Object.hasOwn(object, key)) continue;
      const position = any === undefined ? i : named.indexOf(key);
      this.#addEntry(address, this.#key(key), this.#value(object[key] as Value, position < 0 ? any : shapes[position]));
    }
    return address;
  }

  #map({ entries }: RegoMap): number {
    const address = this.#table(Type.object, entries.length);
    for (const [key, member] of entries) this.#addEntry(address, this.#value(key), this.#value(member));
    return address;
  }

  #set({ members }: RegoSet): number {
    const address = this.#table(Type.set, members.length);
    for (const value of members) {
      const member = this.#value(value);
      this.#link(address, this.#head(12, member, 0, 0), 1);
    }
    return address;
  }

  #table(type: number, length: number): number {
    const buckets = length < 2 ? 1 : 1 << (32 - Math.clz32(length - 1));
    const address = this.#head(16 + buckets * 4, type, this.#end + 16, buckets);
    const words = this.#words;
    for (let at = (address >>> 2) + 3, last = at + buckets; at <= last; at++) words[at] = 0;
    return address;
  }

  #addEntry(object: number, key: number, member: number): void {
    this.#link(object, this.#head(12, key, member, 0), 2);
  }

  #link(table: number, entry: number, linkWord: number): void {
    const key = this.#words[entry >>> 2] as number;
    const head = this.#words[key >>> 2] as number;
    const hash = ((head & 255) === Type.keptString && head >>> 8) || this.#hash(key);
    const words = this.#words;
    const at = table >>> 2;
    const bucket = at + 4 + (hash & ((words[at + 2] as number) - 1));
    words[(entry >>> 2) + linkWord] = words[bucket] as number;
    words[bucket] = entry;
    (words[at + 3] as number)++;
  }

  /** Hashing a collection allocates memory in the module, which moves the end of the heap. */
  #hash(value: number): number {
    this.#commit(value);
    const hash = this.runtime.policycheck_hash(value);
    this.#begin(this.#keepsStrayBytes);
    return hash;
  }
}
