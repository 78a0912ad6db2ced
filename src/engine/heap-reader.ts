import { objectOf, setOf } from "../model/order.js";
import { stringFromBytes } from "../model/utf8.js";
import { EMPTY_SET, numberFromText, type RegoNumber, type Value } from "../model/value.js";
import { NumberForm, Type } from "./layout.js";

/** Reads values straight from a module's memory, which is several times faster than dumping them as text. */
export class HeapReader {
  #view: DataView;
  #bytes: Buffer;
  /** Constant strings are kept once read, since the same formats and patterns are passed in many calls. */
  readonly #constants = new Map<number, string>();

  /** Strings below `constantsEnd` never change. */
  constructor(
    private readonly memory: WebAssembly.Memory,
    private readonly constantsEnd: number,
  ) {
    this.#view = new DataView(memory.buffer);
    this.#bytes = Buffer.from(memory.buffer);
  }

  read(address: number): Value {
    this.#follow();
    return this.#value(address >>> 0);
  }

  word(address: number): number {
    this.#follow();
    return this.#word(address >>> 0);
  }

  /** The addresses of a collection's keys and members. */
  pairs(address: number): [key: number, member: number][] {
    this.#follow();
    const pairAt = (pair: number): [number, number] => [this.#word(pair), this.#word(pair + 4)];
    if (this.#bytes[address] === Type.object) return this.#entries(address, 8).map(pairAt);
    if (this.#bytes[address] === Type.set)
      return this.#entries(address, 4).map((entry) => [this.#word(entry), this.#word(entry)]);
    const length = this.#bytes[address] === Type.array ? this.#word(address + 8) : 0;
    const pairs: [number, number][] = [];
    for (let i = 0; i < length; i++) pairs.push(pairAt(this.#word(address + 4) + i * 8));
    return pairs;
  }

  /** Views of the memory must be made again after it grows, because growing detaches the old ones. */
  #follow(): void {
    if (this.#bytes.length > 0) return;
    this.#view = new DataView(this.memory.buffer);
    this.#bytes = Buffer.from(this.memory.buffer);
  }

  #word(address: number): number {
    return this.#view.getUint32(address, true);
  }

  #value(address: number): Value {
    switch (this.#bytes[address]) {
      case Type.keptString:
      case Type.string:
        return this.#string(address);
      case Type.number:
        return this.#number(address);
      case Type.keptBoolean:
      case Type.boolean:
        return this.#bytes[address + 1] !== 0;
      case Type.array:
        return this.#array(address);
      case Type.object:
        return objectOf(this.#entries(address, 8).map((entry) => [this.#at(entry), this.#at(entry + 4)]));
      case Type.set:
        if (this.#word(address + 12) === 0) return EMPTY_SET;
        return setOf(this.#entries(address, 4).map((entry) => this.#at(entry)));
      default:
        return null;
    }
  }

  #at(pointer: number): Value {
    return this.#value(this.#word(pointer));
  }

  #string(address: number): string {
    const isConstant = address < this.constantsEnd;
    let text = isConstant ? this.#constants.get(address) : undefined;
    if (text === undefined) {
      const start = this.#word(address + 8);
      text = stringFromBytes(this.#bytes, start, start + this.#word(address + 4));
      if (isConstant) this.#constants.set(address, text);
    }
    return text;
  }

  #number(address: number): RegoNumber {
    const low = this.#word(address + 8);
    if (this.#bytes[address + 1] === NumberForm.text) {
      const length = this.#word(address + 12);
      if (length === 1) return (this.#bytes[low] as number) - 48;
      return numberFromText(this.#bytes.toString("latin1", low, low + length));
    }
    const integer = this.#view.getInt32(address + 12, true) * 2 ** 32 + low;
    return Number.isSafeInteger(integer) ? integer : this.#view.getBigInt64(address + 8, true);
  }

  #array(address: number): Value[] {
    const members: Value[] = [];
    const pairs = this.#word(address + 4);
    for (let i = 0, length = this.#word(address + 8); i < length; i++) members.push(this.#at(pairs + i * 8 + 4));
    return members;
  }

  #entries(table: number, linkOffset: number): number[] {
    const entries: number[] = [];
    for (let bucket = this.#word(table + 4), length = this.#word(table + 12); entries.length < length; bucket += 4) {
      for (let entry = this.#word(bucket); entry !== 0; entry = this.#word(entry + linkOffset)) entries.push(entry);
    }
    return entries;
  }
}
